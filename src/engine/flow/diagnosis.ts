// When there is no solution: where the trouble is, and what to try. Each piece of advice has been tried.
import { applyActions } from '../network/actions';
import type { Network } from '../network/network';
import { type Grid, busId } from '../network/topology';
import { FlowEquations } from './equations';
import { type FlowSolution, LoadFlow } from './load-flow';
import { newton } from './methods/newton';
import type { FlowOptions } from './options';
import type { FlowResult } from './result';
import { coldStart } from './start';

const BUSES_NAMED = 5;
const HALVINGS = 6;

function solvedFlow(grid: Grid, options: FlowOptions): LoadFlow | undefined {
  const flow = new LoadFlow(grid, options);
  return flow.solve().status === 'solved' ? flow : undefined;
}

/** The mismatches at the best point that Newton finds from the cold start, for the equations as they were left. */
function worstMismatches(equations: FlowEquations): FlowResult['worstMismatches'] {
  const { grid, vm, va } = equations;
  const start = coldStart(new FlowEquations(grid));
  vm.set(start.vm);
  va.set(start.va);
  const solver = newton.prepare(equations);
  let best = { largest: Infinity, mismatch: equations.mismatch.slice().fill(0) };
  for (let step = 0; step < newton.maxIterations; step++) {
    const largest = equations.evaluate();
    if (largest < best.largest) best = { largest, mismatch: equations.mismatch.slice() };
    solver({ tolerancePu: 0, maxIterations: 1 });
  }
  return describeMismatches(grid, best.mismatch);
}

function describeMismatches(grid: Grid, mismatch: Float64Array): FlowResult['worstMismatches'] {
  const { baseMva } = grid.network;
  return Array.from(grid.modelBus, (_, bus) => ({
    bus: busId(grid, bus),
    pMw: mismatch[2 * bus] * baseMva,
    qMvar: mismatch[2 * bus + 1] * baseMva,
  }))
    .filter(({ pMw, qMvar }) => pMw !== 0 || qMvar !== 0)
    .sort((a, b) => Math.hypot(b.pMw, b.qMvar) - Math.hypot(a.pMw, a.qMvar))
    .slice(0, BUSES_NAMED);
}

function scaled(network: Network, factor: number): Network {
  const generators = network.generators.map((unit) => ({ ...unit, pMw: unit.pMw * factor }));
  return applyActions({ ...network, generators }, [{ type: 'scale-load', factor }]);
}

/** Bisects for the largest share of load and generation that has a solution. */
function loadingAdvice(grid: Grid, options: FlowOptions): string {
  let [low, high, weakest] = [0, 1, ''];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    const vm = solvedFlow({ ...grid, network: scaled(grid.network, middle) }, options)?.equations.vm;
    if (vm) {
      const bus = vm.reduce((lowest, value, k) => (value < vm[lowest] ? k : lowest), 0);
      [low, weakest] = [middle, `bus ${busId(grid, bus)} is then lowest, at ${vm[bus].toFixed(2)} pu`];
    } else {
      high = middle;
    }
  }
  if (low === 0) return 'No lighter loading solves either, which points at the data: run "tieline check" on the case.';
  return `It solves at ${Math.floor(100 * low)} % of the load and generation; ${weakest}. Shed load or add reactive support near there.`;
}

function adviceFor(grid: Grid, options: FlowOptions, { lastToMove }: FlowSolution): string[] {
  const byNewton: FlowOptions = {
    ...options,
    method: 'newton',
    maxIterations: undefined,
    controls: options.controls.filter((name) => name !== 'continuous-taps'),
  };
  const solvesWith = (changes: Partial<FlowOptions>) => solvedFlow(grid, { ...byNewton, ...changes }) !== undefined;
  const isPlainNewton = options.method === 'newton' && options.maxIterations === undefined;
  if (!isPlainNewton && solvesWith({}))
    return ['The "newton" method solves it, within its usual number of iterations.'];

  const advice = [];
  if (lastToMove && solvesWith({ controls: byNewton.controls.filter((name) => name !== lastToMove) })) {
    advice.push(`It solves without the "${lastToMove}" control.`);
  }
  if (
    !options.controls.includes('distributed-slack') &&
    solvesWith({ controls: [...byNewton.controls, 'distributed-slack'] })
  ) {
    advice.push('It solves with the "distributed-slack" control: the reference cannot carry the imbalance alone.');
  }
  return [...advice, loadingAdvice(grid, byNewton)];
}

export function diagnose(
  { equations, options }: LoadFlow,
  solution: FlowSolution,
): Pick<FlowResult, 'reason' | 'advice' | 'worstMismatches'> {
  const { grid } = equations;
  const advice = adviceFor(grid, options, solution);
  if (solution.status === 'unsettled') {
    return { reason: `the "${solution.lastToMove ?? ''}" control did not settle.`, advice, worstMismatches: [] };
  }
  const isAtFault = options.method !== 'newton' || options.maxIterations !== undefined;
  const worst =
    isAtFault && Number.isFinite(equations.evaluate())
      ? describeMismatches(grid, equations.mismatch)
      : worstMismatches(equations);
  const after = solution.lastToMove ? ` after the "${solution.lastToMove}" control moved` : '';
  const where = worst
    .slice(0, 1)
    .map(
      ({ bus, pMw, qMvar }) =>
        ` The mismatch is worst at bus ${bus}: ${pMw.toPrecision(3)} MW, ${qMvar.toPrecision(3)} Mvar.`,
    );
  return { reason: `the load flow did not converge${after}.${where.join('')}`, advice, worstMismatches: worst };
}
