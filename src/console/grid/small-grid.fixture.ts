import { networkSchema } from '../../engine/network/network';
import { Equipment } from './equipment';
import { GridState } from './grid-state';

export const SNAPSHOT = { id: 7, at: '2030-01-01T00:00:00Z', modelVersion: 1, afterSwitching: false, doubt: null };

//  G ─ A ──── B ─(400/110)─ C ──── D ─ load
export const equipment = new Equipment(
  networkSchema.parse({
    buses: Object.entries({ A: 400, B: 400, C: 110, D: 110 }).map(([id, baseKv]) => ({ id, baseKv, minVmPu: 0.95 })),
    branches: ['AB', 'BC', 'CD'].map((id) => ({ id, from: id[0], to: id[1], xPu: 0.1, ratingMva: 100 })),
    generators: [{ id: 'G', bus: 'A', maxMw: 200 }],
    loads: [{ id: 'L', bus: 'D', pMw: 60 }],
    flowgates: [{ id: 'GATE', terms: [{ branch: 'AB' }], maxMw: 150 }],
  }),
);

const BRANCH = { pFromMw: 60, qFromMvar: 80, loadingPct: 60, fromClosed: 1, toClosed: 1 };
const HEALTHY = {
  ...Object.fromEntries(['A', 'B', 'C', 'D'].map((bus) => [bus, { vmPu: 1 }])),
  ...Object.fromEntries(['AB', 'BC', 'CD'].map((branch) => [branch, BRANCH])),
  G: { pMw: 60, closed: 1 },
  L: { pMw: 60, closed: 1 },
};

/** The healthy grid with some values changed, as the stream sends it. */
export function gridEvent(changes = {}) {
  const rows = Object.entries(HEALTHY).flatMap(([element, values]) =>
    Object.entries({ ...values, ...changes[element] }).map(([quantity, value]) => ({ element, quantity, value })),
  );
  const names = rows.map(({ element, quantity }) => [element, quantity]);
  return { type: 'grid', snapshot: SNAPSHOT, names, values: rows.map(({ value }) => value) };
}

export const gridWith = (changes = {}) => GridState.from(gridEvent(changes));
