// Three-phase fault levels at every bus, from the diagonal of the impedance matrix.
import { z } from 'zod';

import { solveNetwork } from '../flow';
import { BlockLu } from '../linear/block-lu';
import { Complex } from '../linear/complex';
import { buildYbus, emptyYbus, stampBranch, twoPort } from '../network/admittance';
import type { Network } from '../network/network';
import { type Grid, OFF, buildGrid } from '../network/topology';
import type { PreparedStudy } from '../study';

export const faultOptionsSchema = z.strictObject({
  allBuses: z.boolean().optional().describe('Give the fault level of every bus.'),
  prefault: z.enum(['flow', 'stored', 'flat']).default('flow').describe('The state before the fault.'),
});

export const faultResultSchema = z.object({
  status: z.enum(['solved', 'failed']),
  reason: z.string().optional(),
  assumptions: z.array(z.object({ message: z.string(), elements: z.array(z.string()) })),
  buses: z.array(z.object({ id: z.string(), threePhaseMva: z.number(), threePhaseKa: z.number().nullable() })),
  breakers: z.array(z.object({ element: z.string(), dutyKa: z.number(), ratingKa: z.number(), dutyPct: z.number() })),
});

export type FaultOptions = z.infer<typeof faultOptionsSchema>;
export type FaultResult = z.infer<typeof faultResultSchema>;

function admittances(grid: Grid, isFlat: boolean) {
  const { branches, generators, loads, buses, baseMva } = grid.network;
  const ybus = isFlat ? emptyYbus(grid) : buildYbus(grid);
  if (isFlat) {
    branches.forEach((branch, k) => {
      const series = { ...branch, bPu: 0, ratio: 1, shiftDeg: 0, fromShunt: undefined, toShunt: undefined };
      stampBranch(grid, ybus, k, twoPort(series, grid.branchFrom[k] !== OFF, grid.branchTo[k] !== OFF));
    });
  }
  loads.forEach(({ pMw, qMvar }, k) => {
    const bus = grid.loadBus[k];
    if (isFlat || bus === OFF) return;
    new Complex(pMw, -qMvar).scaled(1 / baseMva / buses[grid.modelBus[bus]].vmPu ** 2).addTo(ybus.diagonal, bus);
  });
  generators.forEach((unit, k) => {
    if (grid.generatorBus[k] === OFF) return;
    const { rPu, xPu } = unit.sequence?.positive ?? unit.sourceImpedance ?? { rPu: 0, xPu: 0.2 };
    const admittance = new Complex(rPu, xPu).inverse().scaled((unit.mvaBase ?? baseMva) / baseMva);
    admittance.addTo(ybus.diagonal, grid.generatorBus[k]);
  });
  return ybus;
}

function impedances(grid: Grid, isFlat: boolean): Float64Array | undefined {
  const lu = new BlockLu(grid.pattern);
  const { diagonal, links } = admittances(grid, isFlat);
  const isSound = lu.factor(() => {
    for (let bus = 0; bus < grid.size; bus++) lu.addComplex(4 * bus, diagonal[2 * bus], diagonal[2 * bus + 1]);
    grid.links.edge.forEach((edge, link) => {
      lu.addComplex(lu.edgeOffset(edge), links[4 * link], links[4 * link + 1]);
      lu.addComplex(lu.edgeOffset(edge) + 4, links[4 * link + 2], links[4 * link + 3]);
    });
  });
  return isSound ? lu.inverse() : undefined;
}

function levels(given: Network, { prefault }: FaultOptions): FaultResult {
  const failed = { status: 'failed' as const, assumptions: [], buses: [], breakers: [] };
  const network = prefault === 'flow' ? solveNetwork(given) : given;
  if (!network) return { ...failed, reason: 'the load flow before the fault has no solution' };
  const grid = buildGrid(network);
  const inverse = impedances(grid, prefault === 'flat');
  if (!inverse) return { ...failed, reason: 'the network is at resonance' };

  const buses = network.buses.map(({ id, vmPu, baseKv }, k) => {
    const bus = grid.busOf[k];
    const currentPu = bus === OFF ? 0 : (prefault === 'flat' ? 1 : vmPu) / Complex.at(inverse, 2 * bus).abs;
    const threePhaseMva = currentPu * network.baseMva;
    return { id, threePhaseMva, threePhaseKa: baseKv > 0 ? threePhaseMva / Math.sqrt(3) / baseKv : null };
  });
  const breakers = network.buses.flatMap(({ id, breakerKa }, k) => {
    const dutyKa = buses[k].threePhaseKa;
    return breakerKa && dutyKa
      ? [{ element: id, dutyKa, ratingKa: breakerKa, dutyPct: (100 * dutyKa) / breakerKa }]
      : [];
  });
  const elements = network.generators
    .filter((unit, k) => grid.generatorBus[k] !== OFF && !unit.sequence?.positive && !unit.sourceImpedance)
    .map(({ id }) => id);
  const message = 'A machine with no data was assumed to have 0.2 pu on its own base.';
  return { status: 'solved', assumptions: elements.length > 0 ? [{ message, elements }] : [], buses, breakers };
}

export function prepareFault(network: Network, options: FaultOptions): PreparedStudy<FaultResult> {
  let result: FaultResult;
  return { solve: () => void (result = levels(network, options)), report: () => result };
}
