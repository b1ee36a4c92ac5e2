// The flows and violations of a network at its stored voltages: what a load flow and an estimate both report.
import { z } from 'zod';

import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { branchTwoPort, portPowers } from './admittance';
import { couplerFlows } from './coupler-flows';
import { loadAt } from './demand';
import { type Grid, OFF } from './topology';
import { findViolations, violationSchema } from './violations';

const id = z.string();
const power = { pMw: z.number(), qMvar: z.number() };
const intoFrom = { pFromMw: z.number(), qFromMvar: z.number() };

export const stateReportSchema = z.object({
  generationMw: z.number(),
  loadMw: z.number(),
  /** In all branches. */
  lossesMw: z.number(),
  /** Loads whose breaker is closed onto a dead bus. */
  lostLoadMw: z.number(),
  /** A dead bus is at 0. */
  buses: z.array(z.object({ id, vmPu: z.number(), vaDeg: z.number() })),
  /** Powers flow into each end. Loading is the larger end's MVA over rating A, or 0 with no rating. */
  branches: z.array(z.object({ id, ...intoFrom, pToMw: z.number(), qToMvar: z.number(), loadingPct: z.number() })),
  generators: z.array(z.object({ id, ...power })),
  loads: z.array(z.object({ id, ...power })),
  /** MW consumed, Mvar produced. */
  shunts: z.array(z.object({ id, ...power })),
  switches: z.array(z.object({ id, ...intoFrom })),
  deadIslands: z.array(z.object({ buses: z.array(id), lostLoadMw: z.number() })),
  violations: z.array(violationSchema),
});

export type StateReport = z.infer<typeof stateReportSchema>;
/** MW + j·Mvar into a branch's two ends. */
export type BranchPowers = (branch: number) => [from: Complex, to: Complex];

const sum = <Item>(items: readonly Item[], value: (item: Item) => number) =>
  items.reduce((total, item) => total + value(item), 0);

/** The stored voltage of each electrical bus. */
export function storedVoltages({ network, modelBus }: Grid): Complex[] {
  return Array.from(modelBus, (bus) => {
    const { vmPu, vaDeg } = network.buses[bus];
    return Complex.polar(vmPu, vaDeg * RADIANS_PER_DEGREE);
  });
}

function acBranchPowers(grid: Grid): BranchPowers {
  const voltages = storedVoltages(grid);
  const voltage = (bus: number) => (bus === OFF ? Complex.ZERO : voltages[bus]);
  return (k) =>
    portPowers(branchTwoPort(grid, k), voltage(grid.branchFrom[k]), voltage(grid.branchTo[k]), grid.network.baseMva);
}

function deadIslands({ network, deadIslands: islands }: Grid): StateReport['deadIslands'] {
  if (islands.length === 0) return [];
  const loadMwAt = new Map<string, number>();
  for (const { bus, closed, pMw } of network.loads) if (closed) loadMwAt.set(bus, (loadMwAt.get(bus) ?? 0) + pMw);
  return islands
    .map((island) => island.map((bus) => network.buses[bus]))
    .filter((buses) => buses.some(({ id, kind = 'busbar' }) => kind === 'busbar' || loadMwAt.has(id)))
    .map((buses) => ({ buses: buses.map(({ id }) => id), lostLoadMw: sum(buses, ({ id }) => loadMwAt.get(id) ?? 0) }));
}

/** `grid.network` must be solved: its voltages, outputs and loads are reported as they stand. */
export function reportState(grid: Grid, branchPowers = acBranchPowers(grid)): StateReport {
  const { network } = grid;
  const vmPu = (bus: number) => network.buses[grid.modelBus[bus]].vmPu;
  const terminalPowers = <Element>(elements: Element[], buses: Int32Array, at: (e: Element, vmPu: number) => Complex) =>
    elements.map((element, k) => (buses[k] === OFF ? Complex.ZERO : at(element, vmPu(buses[k]))));
  const powers = {
    generators: terminalPowers(network.generators, grid.generatorBus, (unit) => new Complex(unit.pMw, unit.qMvar)),
    loads: terminalPowers(network.loads, grid.loadBus, loadAt),
    shunts: terminalPowers(network.shunts, grid.shuntBus, ({ gMw, bMvar }, v) => new Complex(gMw, bMvar).scaled(v * v)),
    branches: network.branches.map((_, k) => branchPowers(k)),
  };
  const coupled = couplerFlows(grid, powers);
  // Adding 0 turns -0 into 0.
  const listed = (list: 'generators' | 'loads' | 'shunts') =>
    powers[list].map(({ re, im }, k) => ({ id: network[list][k].id, pMw: re + 0, qMvar: im + 0 }));

  const buses = network.buses.map(({ id }, k) => {
    const { vmPu, vaDeg } = grid.busOf[k] === OFF ? { vmPu: 0, vaDeg: 0 } : network.buses[grid.modelBus[grid.busOf[k]]];
    return { id, vmPu, vaDeg };
  });
  const branches = network.branches.map(({ id, ratingMva }, k) => {
    const ends = powers.branches[k];
    const through = coupled.branch(k);
    const from = through === Complex.ZERO ? ends[0] : ends[0].plus(through);
    const to = through === Complex.ZERO ? ends[1] : ends[1].minus(through);
    const loadingPct = ratingMva ? (100 * Math.max(from.abs, to.abs)) / ratingMva : 0;
    return { id, pFromMw: from.re + 0, qFromMvar: from.im + 0, pToMw: to.re + 0, qToMvar: to.im + 0, loadingPct };
  });
  const generators = listed('generators');
  const dead = deadIslands(grid);
  return {
    generationMw: sum(generators, ({ pMw }) => pMw),
    loadMw: sum(powers.loads, ({ re }) => re),
    lossesMw: sum(branches, ({ pFromMw, pToMw }) => pFromMw + pToMw),
    lostLoadMw: sum(dead, ({ lostLoadMw }) => lostLoadMw),
    buses,
    branches,
    generators,
    loads: listed('loads'),
    shunts: listed('shunts'),
    switches: network.switches.map(({ id }, k) => ({
      id,
      pFromMw: coupled.switch(k).re,
      qFromMvar: coupled.switch(k).im,
    })),
    deadIslands: dead,
    violations: findViolations(grid, { buses, branches, generators }),
  };
}
