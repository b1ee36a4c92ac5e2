// The study's JSON files. Elements are looked up here, where a wrong one still has a line.
import { z } from 'zod';

import { InputError } from '../../engine/errors';
import { type ListedFault, listedFaultSchema } from '../../engine/network/dynamic-data';
import { type ElementList, requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { type Scenario, scenarioSchema } from '../../engine/stability/options';
import { readJson, throwFieldFaults } from '../../formats/json';
import type { FieldFault, Path } from '../../formats/schema-faults';
import type { SourceFile } from '../../formats/source-file';

function lookUp(network: Network, path: Path, id: string, lists?: ElementList[]): FieldFault[] {
  try {
    requireElement(network, id, lists);
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ path, reason: error.reason }];
  }
}

export function readScenario(file: SourceFile, network: Network): Scenario {
  const scenario = readJson(file, scenarioSchema);
  const faults = scenario.events.flatMap((event, k) => {
    if (event.type === 'scale-load') return [];
    const isAtBus = event.type === 'fault' || event.type === 'clear-fault';
    return lookUp(network, ['events', k, 'element'], event.element, isAtBus ? ['buses'] : undefined);
  });
  throwFieldFaults(file, faults);
  return scenario;
}

export function readFaultList(file: SourceFile, network: Network): ListedFault[] {
  const list = readJson(file, z.array(listedFaultSchema).min(1));
  const faults = list.flatMap(({ bus, opens }, k) => [
    ...lookUp(network, [k, 'bus'], bus, ['buses']),
    ...opens.flatMap((id, at) => lookUp(network, [k, 'opens', at], id)),
  ]);
  throwFieldFaults(file, faults);
  return list;
}
