import { FlowEquations } from '../flow/equations';
import { LoadFlow } from '../flow/load-flow';
import { flowOptionsSchema } from '../flow/options';
import { solvedNetwork } from '../flow/solved-network';
import { requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { type Grid, OFF, buildGrid, busId, electricalBus } from '../network/topology';
import { type PreparedStudy, type Progress, runOnce } from '../study';
import { Continuation } from './continuation';
import { type MarginOptions, type MarginOptionsInput, marginOptionsSchema } from './options';
import type { MarginResult } from './result';
import { type Curve, traceCurve } from './trace';
import { transferOf } from './transfer';

const WEAKEST_BUSES = 5;

function weakestBuses({ network, modelBus, size }: Grid, { upper, tangent }: Curve): number[] {
  const { vm } = upper[upper.length - 1];
  const slope = (bus: number) => (tangent?.pairs[2 * bus + 1] ?? 0) * vm[bus];
  const real = Array.from({ length: size }, (_, bus) => bus).filter(
    (bus) => network.buses[modelBus[bus]].kind !== 'star',
  );
  return real.sort((a, b) => slope(a) - slope(b) || vm[a] - vm[b]).slice(0, WEAKEST_BUSES);
}

function limitedUnits({ plants, grid }: FlowEquations, { upper }: Curve): MarginResult['limitedUnits'] {
  const { generators, baseMva } = grid.network;
  const units = plants.flatMap(({ bus, units }) => {
    const since = upper.at(upper.findLastIndex(({ limited }) => !limited.has(bus)) + 1);
    return since ? units.map((unit) => ({ id: generators[unit].id, addedMw: since.transfer * baseMva })) : [];
  });
  return units.sort((a, b) => a.addedMw - b.addedMw);
}

function findMargin(solved: FlowEquations, options: MarginOptions, progress?: Progress): MarginResult {
  const grid = { ...solved.grid, network: solvedNetwork(solved) };
  const { baseMva } = grid.network;
  const equations = new FlowEquations(grid);
  for (const name of ['vm', 'va', 'free'] as const) equations[name].set(solved[name]);
  const { direction, baseMw, headroomMw } = transferOf(grid, options);
  const basePu = baseMw / baseMva;
  const curve = traceCurve(new Continuation(equations, direction, basePu, options.controls), basePu, progress);

  const [base, nose] = [curve.upper[0], curve.upper[curve.upper.length - 1]];
  const points = [...curve.upper, ...curve.lower];
  const weakest = weakestBuses(grid, curve);
  const voltagesAt = (bus: number) => points.map(({ vm }) => (bus === OFF ? 0 : vm[bus]));
  const shown = options.buses ?? weakest.map((bus) => busId(grid, bus));
  return {
    status: curve.hasNose ? 'solved' : 'no-collapse',
    baseMw,
    marginMw: nose.transfer * baseMva,
    marginPct: (100 * nose.transfer) / basePu,
    requiredPct: options.requiredPct,
    headroomMw: Number.isFinite(headroomMw) ? headroomMw : null,
    weakestBuses: weakest.map((bus) => ({ id: busId(grid, bus), baseVmPu: base.vm[bus], vmPu: nose.vm[bus] })),
    limitedUnits: limitedUnits(equations, curve),
    curve: {
      addedMw: points.map(({ transfer }) => transfer * baseMva),
      buses: shown.map((id) => ({ id, vmPu: voltagesAt(electricalBus(grid, id)) })),
    },
  };
}

export function prepareMargin(network: Network, options: MarginOptions): PreparedStudy<MarginResult> {
  for (const id of options.buses ?? []) requireElement(network, id, ['buses']);
  const grid = buildGrid(network);
  const unsolved: MarginResult = {
    status: 'base-case-unsolved',
    baseMw: transferOf(grid, options).baseMw,
    marginMw: null,
    marginPct: null,
    requiredPct: options.requiredPct,
    headroomMw: null,
    weakestBuses: [],
    limitedUnits: [],
    curve: { addedMw: [], buses: [] },
  };
  const controls = options.balanceBase ? [...options.controls, 'distributed-slack'] : options.controls;
  const flow = new LoadFlow(grid, flowOptionsSchema.parse({ controls }));
  let result = unsolved;
  return {
    solve(progress) {
      result = flow.solve().status === 'solved' ? findMargin(flow.equations, options, progress) : unsolved;
    },
    report: () => result,
  };
}

/** How much more load or transfer a network can carry before its voltage collapses. */
export function runMargin(network: Network, options: MarginOptionsInput = {}): MarginResult {
  return runOnce(prepareMargin(network, marginOptionsSchema.parse(options)));
}
