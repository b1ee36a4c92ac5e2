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

type Impedance = (order: number) => number;

/** The row of each place: the two sides of a closed breaker share one. */
function rowsOf({ places, near, far }: Cut, isClosed: boolean): Map<Place, number> {
  const joined = new Map<Place, Place>();
  if (isClosed && near.side !== near.bus) joined.set(near.side, near.bus);
  if (far?.bus) joined.set(far.side, far.bus);
  const kept = places.filter((place) => !joined.has(place));
  return new Map(places.map((place) => [place, kept.indexOf(joined.get(place) ?? place)]));
}

/** The circuit is balanced, so its admittances are taken to the positive sequence as they are stamped. */
function impedanceOf(cut: Cut, circuit: PhaseCircuit, isClosed: boolean): Impedance {
  const rows = rowsOf(cut, isClosed);
  const size = new Set(rows.values()).size;
  const bus = rows.get(cut.near.bus) ?? 0;
  const nodes = new Map<number, { row: number; weight: Complex }>();
  for (const [place, row] of rows) {
    circuit.nodesOf(place).forEach((node, phase) => nodes.set(node, { row, weight: phaseWeight(phase, POSITIVE, 0) }));
  }
  const injection = range(size).map((row) => [row === bus ? new Complex(PHASES.length, 0) : Complex.ZERO]);
  return (order) => {
    const admittances = matrixOf(size, size, () => Complex.ZERO);
    const system: PhasorStamps = {
      omega: order * circuit.omega,
      add(row, column, value) {
        const [effect, cause] = [nodes.get(row), nodes.get(column)];
        if (!effect || !cause) return;
        const entry = value.times(cause.weight).times(effect.weight.conjugate());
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
