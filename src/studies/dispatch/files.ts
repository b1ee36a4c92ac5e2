// Lists of limits in files of their own. An id that is not in the model is reported with its line.
import { z } from 'zod';

import { type DispatchOptions, dispatchOptionsSchema } from '../../engine/dispatch/options';
import { InputError, quoted } from '../../engine/errors';
import { flowgateSchema } from '../../engine/network/economic-data';
import { type ElementList, requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { readJson } from '../../formats/json';
import type { SourceFile } from '../../formats/source-file';

type Read = { options: Partial<DispatchOptions> };

function requireIn(
  network: Network,
  lists: ElementList[],
  id: string,
  context: z.RefinementCtx,
  path: PropertyKey[],
): void {
  try {
    requireElement(network, id, lists);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.reason, path });
  }
}

export function readFlowgates(file: SourceFile, network: Network): Read {
  const schema = z.array(flowgateSchema).superRefine((flowgates, context) => {
    const ids = new Set<string>();
    flowgates.forEach(({ id, terms, minMw, maxMw }, k) => {
      const refuse = (fault: string) =>
        context.addIssue({ code: 'custom', message: `flowgate ${quoted(id)} ${fault}`, path: [k] });
      if (ids.has(id)) refuse('is listed twice.');
      if (minMw === undefined && maxMw === undefined) refuse('needs a minMw or a maxMw.');
      if ((minMw ?? -Infinity) > (maxMw ?? Infinity)) refuse('has its minMw above its maxMw.');
      terms.forEach(({ branch }, term) =>
        requireIn(network, ['branches'], branch, context, [k, 'terms', term, 'branch']),
      );
      ids.add(id);
    });
  });
  return { options: { flowgates: readJson(file, schema) } };
}

export function readOutageLimits(file: SourceFile, network: Network): Read {
  const schema = dispatchOptionsSchema.shape.outageLimits.superRefine((limits, context) => {
    limits.forEach(({ outage, branch }, k) => {
      requireIn(network, ['branches', 'generators'], outage, context, [k, 'outage']);
      requireIn(network, ['branches'], branch, context, [k, 'branch']);
    });
  });
  return { options: { outageLimits: readJson(file, schema) } };
}
