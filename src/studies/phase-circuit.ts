// What the three-phase, harmonics and scan studies share: their files, and the table of what was assumed.
import type { Outcome } from '../engine/three-phase/result';
import { circuitSchema, partsSchema } from '../engine/three-phase/schema';
import { isOwnJson, readPhaseFile } from '../formats/phase-files';
import { readCase } from '../formats/read-case';
import type { SourceFile } from '../formats/source-file';
import { type Table, tableOf } from '../formats/table';

const NAMED_ELEMENTS = 5;

export const circuitOrCase = {
  name: 'circuit',
  description: 'a circuit file, or a case with its sequence data',
  mayBeCase: true,
  read: (file: SourceFile) =>
    isOwnJson(file) ? { options: { circuit: readPhaseFile(file, 'tieline-circuit', circuitSchema) } } : readCase(file),
};

export const addedParts = {
  add: {
    description: 'a circuit file whose parts are added to the case',
    read: (file: SourceFile) => ({ options: { add: readPhaseFile(file, 'tieline-circuit', partsSchema) } }),
  },
};

export function assumptionTable({ assumptions }: Outcome): Table {
  return tableOf('assumptions', 'Assumptions', assumptions, [
    ['Assumption', ({ message }) => message],
    ['Elements', ({ elements }) => elements.length],
    ['Such as', ({ elements }) => elements.slice(0, NAMED_ELEMENTS).join(', ')],
  ]);
}

/** The item with the highest score. */
export function worstOf<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  return items.reduce<Item | undefined>(
    (worst, item) => (worst && score(worst) >= score(item) ? worst : item),
    undefined,
  );
}

/** How one figure of each bus has moved, the largest move first. */
export function busChanges<Bus extends { id: string }>(
  base: readonly Bus[],
  changed: readonly Bus[],
  figure: (bus: Bus) => number | null,
) {
  const before = new Map(base.map((bus) => [bus.id, figure(bus)]));
  const changes = changed.flatMap((bus) => {
    const [beforePct, afterPct] = [before.get(bus.id) ?? null, figure(bus)];
    return beforePct === null || afterPct === null || Math.abs(afterPct - beforePct) < 0.005
      ? []
      : { id: bus.id, beforePct, afterPct };
  });
  return changes.sort((a, b) => Math.abs(b.afterPct - b.beforePct) - Math.abs(a.afterPct - a.beforePct));
}
