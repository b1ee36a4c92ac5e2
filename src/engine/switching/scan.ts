// The impedance at the breaker's bus against frequency, from the same circuit as the transients.
import { matrixOf, range } from '../emt/algebra/matrix';
import { GROUND, type PhasorStamps } from '../emt/component';
import { PHASES, POSITIVE, phaseWeight } from '../fault/components';
import { solveDense } from '../fault/dense';
import { Complex } from '../linear/complex';
import type { Cut, Place } from './cut';
import type { Equivalent } from './equivalent';
import { passiveCircuit } from './grid-circuit';
import type { SwitchingOptions } from './options';
import { type PhaseCircuit, baseOhm } from './phase-circuit';
import type { Scan } from './result';

const POINTS_PER_ORDER = 4;
const REFINEMENTS = 8;
const WEIGHTS = PHASES.map((phase) => phaseWeight(phase, POSITIVE, 0));

type Impedance = (order: number) => number;

/** The row of each place: the two sides of a closed breaker share one. */
function rowsOf({ places, near, far }: Cut, isClosed: boolean): Map<Place, number> {
  const joined = new Map<Place, Place>();
  if (isClosed && near.side !== near.bus) joined.set(near.side, near.bus);
  if (far?.bus) joined.set(far.side, far.bus);
  const kept = places.filter((place) => !joined.has(place));
  return new Map(places.map((place) => [place, kept.indexOf(joined.get(place) ?? place)]));
}

/** The circuit is balanced, so phase a's equations, with positive-sequence voltages, are all that is needed. */
function impedanceOf(cut: Cut, circuit: PhaseCircuit, isClosed: boolean): Impedance {
  const rows = rowsOf(cut, isClosed);
  const size = new Set(rows.values()).size;
  const bus = rows.get(cut.near.bus) ?? 0;
  const nodes: ({ row: number; phase: number } | undefined)[] = [];
  for (const [place, row] of rows) {
    circuit.nodesOf(place).forEach((node, phase) => (nodes[node] = { row, phase }));
  }
  const injection = range(size).map((row) => [row === bus ? Complex.ONE : Complex.ZERO]);
  return (order) => {
    const admittances = matrixOf(size, size, () => Complex.ZERO);
    const system: PhasorStamps = {
      omega: order * circuit.omega,
      add(row, column, value) {
        const effect = nodes[row];
        const cause = nodes[column];
        if (effect?.phase !== 0 || !cause) return;
        const entry = value.times(WEIGHTS[cause.phase]);
        admittances[effect.row][cause.row] = admittances[effect.row][cause.row].plus(entry);
      },
      inject: () => undefined,
      unknown: () => GROUND,
    };
    for (const component of circuit.assembly.components) component.stampPhasors(system);
    return solveDense(admittances, injection).x[bus][0].abs;
  };
}

/** From a point that is higher than its neighbours, halves the interval about the highest point so far. */
function climb(impedanceAt: Impedance, start: { order: number; impedancePu: number }): typeof start {
  let top = start;
  for (let halving = 1; halving <= REFINEMENTS; halving++) {
    const width = 1 / POINTS_PER_ORDER / 2 ** halving;
    for (const order of [top.order - width, top.order + width]) {
      const impedancePu = impedanceAt(order);
      if (impedancePu <= top.impedancePu) continue;
      top = { order, impedancePu };
      break;
    }
  }
  return top;
}

export function scanOf(cut: Cut, equivalent: Equivalent, options: SwitchingOptions, tick: () => void): Scan {
  const { frequencyHz, baseMva } = cut.network;
  const orders = range(Math.floor((options.scanToOrder - 1) * POINTS_PER_ORDER) + 1).map(
    (k) => 1 + k / POINTS_PER_ORDER,
  );
  const circuit = passiveCircuit(cut, equivalent, options);
  circuit.assembly.sealBanks();
  const curves = (['open', 'closed'] as const).map((breaker) => {
    const solve = impedanceOf(cut, circuit, breaker === 'closed');
    const impedanceAt = (order: number) => {
      tick();
      return solve(order);
    };
    const values = orders.map(impedanceAt);
    const resonances = orders.flatMap((order, k) => {
      if (!(values[k] > values[k - 1] && values[k] >= values[k + 1])) return [];
      const top = climb(impedanceAt, { order, impedancePu: values[k] });
      return { ...top, frequencyHz: top.order * frequencyHz };
    });
    return { breaker, impedancePu: values, resonances };
  });
  return { bus: cut.near.bus.id, orders, baseOhm: baseOhm(cut.near.bus, baseMva), curves };
}
