import { z } from 'zod';

import { indexById } from './elements';
import type { Network } from './network';
import { type Grid, OFF } from './topology';

export const violationSchema = z.object({
  kind: z.enum(['overload', 'low-voltage', 'high-voltage', 'flowgate', 'active-output', 'reactive-output']),
  element: z.string(),
  value: z.number(),
  limit: z.number(),
  unit: z.enum(['MVA', 'pu', 'MW', 'Mvar']),
  /** How far past the limit, as a share of it. */
  excess: z.number(),
});

export type Violation = z.infer<typeof violationSchema>;

interface Solved {
  buses: { vmPu: number }[];
  branches: { pFromMw: number; loadingPct: number }[];
  generators: { pMw: number; qMvar: number }[];
}

/** A value that a control holds on its limit is no violation. */
const ON_THE_LIMIT = { MVA: 1e-6, pu: 1e-6, MW: 0.01, Mvar: 0.05 };

/** Each limit with the value that it bounds. `sense` is 1 for an upper limit and -1 for a lower one. */
function eachLimit(
  network: Network,
  { buses, branches, generators }: Solved,
  visit: (
    kind: Violation['kind'],
    element: string,
    unit: Violation['unit'],
    value: number,
    sense: number,
    limit?: number,
  ) => void,
  isRunning: (unit: number) => boolean,
): void {
  network.branches.forEach(({ id, ratingMva }, k) => {
    visit('overload', id, 'MVA', (branches[k].loadingPct / 100) * (ratingMva ?? 0), 1, ratingMva);
  });
  network.buses.forEach(({ id, kind, minVmPu, maxVmPu }, k) => {
    if (buses[k].vmPu === 0 || kind === 'star') return;
    visit('low-voltage', id, 'pu', buses[k].vmPu, -1, minVmPu);
    visit('high-voltage', id, 'pu', buses[k].vmPu, 1, maxVmPu);
  });
  for (const { id, terms, minMw, maxMw } of network.flowgates) {
    const flowMw = (branch: string) => branches[indexById(network.branches).get(branch) ?? OFF].pFromMw;
    const mw = terms.reduce((sum, { branch, sign }) => sum + sign * flowMw(branch), 0);
    visit('flowgate', id, 'MW', mw, -1, minMw);
    visit('flowgate', id, 'MW', mw, 1, maxMw);
  }
  network.generators.forEach((unit, k) => {
    if (!isRunning(k)) return;
    visit('active-output', unit.id, 'MW', generators[k].pMw, -1, unit.minMw);
    visit('active-output', unit.id, 'MW', generators[k].pMw, 1, unit.maxMw);
    visit('reactive-output', unit.id, 'Mvar', generators[k].qMvar, -1, unit.minMvar);
    visit('reactive-output', unit.id, 'Mvar', generators[k].qMvar, 1, unit.maxMvar);
  });
}

/** Worst first. With a `margin`, also the values that are within that share of their limit. */
export function limitsReached(
  network: Network,
  solved: Solved,
  margin: number,
  isRunning: (unit: number) => boolean,
): Violation[] {
  const found: Violation[] = [];
  const visit: Parameters<typeof eachLimit>[2] = (kind, element, unit, value, sense, limit) => {
    if (limit === undefined) return;
    const scale = unit === 'pu' || unit === 'MVA' ? limit || 1 : Math.max(Math.abs(limit), 1);
    const past = sense * (value - limit);
    if (past > ON_THE_LIMIT[unit] - margin * scale)
      found.push({ kind, element, value, limit, unit, excess: past / scale });
  };
  eachLimit(network, solved, visit, isRunning);
  return found.sort((a, b) => b.excess - a.excess);
}

export function findViolations(grid: Grid, solved: Solved): Violation[] {
  return limitsReached(grid.network, solved, 0, (unit) => grid.generatorBus[unit] !== OFF);
}
