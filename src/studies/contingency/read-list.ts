// A user's list of outages, from CSV or JSON.
import { z } from 'zod';

import { type ListedOutage, listedOutageSchema } from '../../engine/contingency/options';
import { listedActions } from '../../engine/contingency/outages';
import { InputError, quoted } from '../../engine/errors';
import { endSchema, id, label } from '../../engine/network/fields';
import type { Network } from '../../engine/network/network';
import { readCsv } from '../../formats/csv';
import { checkJson, parseJson, throwFieldFaults } from '../../formats/json';
import type { FieldFault } from '../../formats/schema-faults';
import type { SourceFile } from '../../formats/source-file';

const rowSchema = z.object({
  outage: id,
  element: id,
  action: z.enum(['open', 'close', 'stuck']).default('open'),
  end: endSchema.optional(),
  name: label.optional(),
});
const ALIASES = { outage: ['contingency', 'id'], element: ['equipment'], name: ['description'] };

function outageOfRow({ outage, element, action, end, name }: z.infer<typeof rowSchema>): ListedOutage {
  const listed: ListedOutage = { id: outage.normalize(), name, open: [], stuck: [], actions: [] };
  const terminal = end ? { element, end } : { element };
  if (action === 'stuck') listed.stuck.push(terminal);
  else if (action === 'open' && !end) listed.open.push(element);
  else listed.actions.push({ type: action, ...terminal });
  return listed;
}

/** Rows with the same `outage` happen together. */
function readRows(file: SourceFile, network: Network): ListedOutage[] {
  const spellings = new Map<string, string>();
  const checked = (row: z.infer<typeof rowSchema>) => {
    const part = outageOfRow(row);
    // A slip of case would part a double circuit into two harmless outages.
    const earlier = spellings.get(part.id.toLowerCase()) ?? part.id;
    if (earlier !== part.id) {
      throw new InputError(
        `outage ${quoted(part.id)} differs only in case from ${quoted(earlier)}. Spell them alike, or rename one.`,
      );
    }
    spellings.set(part.id.toLowerCase(), part.id);
    listedActions(network, part, (bus) => [bus]);
    return part;
  };
  const outages = new Map<string, ListedOutage>();
  for (const part of readCsv(file, rowSchema, checked, { aliases: ALIASES })) {
    const whole = outages.get(part.id);
    if (!whole) {
      outages.set(part.id, part);
      continue;
    }
    whole.name ??= part.name;
    whole.open.push(...part.open);
    whole.stuck.push(...part.stuck);
    whole.actions.push(...part.actions);
  }
  return [...outages.values()];
}

function readDocument(file: SourceFile, network: Network): ListedOutage[] {
  const outages = checkJson(file, parseJson(file), z.array(listedOutageSchema));
  const seen = new Set<string>();
  const faultsOf = (outage: ListedOutage, k: number): FieldFault[] => {
    if (seen.has(outage.id)) return [{ path: [k, 'id'], reason: `outage ${quoted(outage.id)} is listed twice.` }];
    seen.add(outage.id);
    try {
      listedActions(network, outage, (bus) => [bus]);
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ path: [k], reason: `outage ${quoted(outage.id)}: ${error.reason}` }];
    }
  };
  throwFieldFaults(file, outages.flatMap(faultsOf));
  return outages;
}

export function readOutageList(file: SourceFile, network: Network): ListedOutage[] {
  const isJson = /^\s*[[{]/.test(file.text) || /\.json$/i.test(file.name);
  const outages = isJson ? readDocument(file, network) : readRows(file, network);
  if (outages.length === 0) throw new InputError('the list holds no outages.', { file: file.name });
  return outages;
}
