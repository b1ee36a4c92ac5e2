// Which value stands in which registers. Each entry is a 32-bit float.
import { z } from 'zod';

import { InputError, quoted, suggestion } from '../../engine/errors';
import { findElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { readCsv, writeCsv } from '../../formats/csv';
import type { SourceFile } from '../../formats/source-file';
import { tableOf } from '../../formats/table';
import { STUDY_NAMES } from '../../studies/catalogue';

/** Below this address every unit shows the header. */
export const FIRST_ENTRY = 100;
const LAST_ENTRY = 65_534;
/** In place of a study: an element's most urgent active alarm. */
export const ALARMS = 'alarms';

const entrySchema = z.object({
  unit: z.int().min(1).max(247).default(1),
  address: z.int().min(FIRST_ENTRY).max(LAST_ENTRY),
  study: z.enum([ALARMS, ...STUDY_NAMES]),
  /** Left out, the quantity is of the study's summary. */
  element: z.string().optional(),
  quantity: z.string(),
});

export type MapEntry = z.infer<typeof entrySchema>;
type Source = Omit<MapEntry, 'unit' | 'address'>;

const SUMMARIES: Source[] = [
  ...['generationMw', 'loadMw', 'lossesMw', 'minVmPu', 'maxVmPu', 'maxLoadingPct'].map((quantity): Source => ({
    study: 'estimate',
    quantity,
  })),
  { study: 'dispatch', quantity: 'costPerHour' },
];

/** The headline figures, then buses, branches and units in the model's order, running on into further unit ids. */
export function mapOfModel({ buses, branches, generators }: Network): MapEntry[] {
  const of = (elements: { id: string }[], ...values: [Source['study'], string][]) =>
    elements.flatMap(({ id: element }) => values.map(([study, quantity]) => ({ study, element, quantity })));
  const sources = [
    ...SUMMARIES,
    ...of(buses, ['estimate', 'vmPu']),
    ...of(branches, ['estimate', 'pFromMw'], ['estimate', 'loadingPct'], [ALARMS, 'priority']),
    ...of(generators, ['estimate', 'pMw'], ['dispatch', 'basePointMw']),
  ];
  const perUnit = (LAST_ENTRY - FIRST_ENTRY) / 2 + 1;
  return sources.map((source, k) => ({
    unit: 1 + Math.floor(k / perUnit),
    address: FIRST_ENTRY + 2 * (k % perUnit),
    ...source,
  }));
}

export function readRegisterMap(file: SourceFile, network: Network): MapEntry[] {
  const lineOf = new Map<string, number>();
  const others = [...network.flowgates, ...network.listedFaults].map(({ id }) => id);
  return readCsv(file, entrySchema, (entry, place) => {
    const { unit, address, study, element, quantity } = entry;
    if (study === ALARMS && (element === undefined || quantity !== 'priority')) {
      throw new InputError('an entry of "alarms" needs an element, and the quantity "priority".', place);
    }
    if (study !== ALARMS && element !== undefined && !findElement(network, element) && !others.includes(element)) {
      const known = [...network.buses, ...network.branches, ...network.generators].map(({ id }) => id);
      throw new InputError(`element ${quoted(element)} is not in the model.${suggestion(element, known)}`, place);
    }
    for (const register of [address, address + 1]) {
      const taken = lineOf.get(`${unit} ${register}`);
      if (taken !== undefined) throw new InputError(`register ${register} is already used on line ${taken}.`, place);
      lineOf.set(`${unit} ${register}`, place.line);
    }
    return entry;
  });
}

export function writeRegisterMap(entries: readonly MapEntry[]): string {
  const fields = ['unit', 'address', 'study', 'element', 'quantity'] as const;
  return writeCsv(
    tableOf(
      'modbus-map',
      'Modbus registers',
      entries,
      fields.map((field) => [field, (entry) => entry[field]]),
    ),
  );
}
