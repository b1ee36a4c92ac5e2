// Tap control inside the current-injection Jacobian. Each regulated bus adds the unknown da, where a = 1/ratio,
// and the row (e·de + f·df)/V = Vset - V. The bordered system is solved by its Schur complement.
import { Complex } from '../../linear/complex';
import { PivotingLu, Triplets } from '../../linear/pivoting-lu';
import { branchTwoPort } from '../../network/admittance';
import type { FlowEquations } from '../equations';

type Currents = [bus: number, drawn: Complex][];

/** ∂I/∂a at a transformer's ends: its ff goes with a², and its ft and tf with a. */
function tapColumn(equations: FlowEquations, index: number): Currents {
  const { grid, voltage } = equations;
  const branch = equations.branch(index);
  const { ff, ft, tf } = branchTwoPort(grid, index, { ...branch, fromShunt: undefined });
  const [from, to] = [grid.branchFrom[index], grid.branchTo[index]];
  const [atFrom, atTo] = [Complex.at(voltage, from), Complex.at(voltage, to)];
  return [
    [from, ff.scaled(2).times(atFrom).plus(ft.times(atTo)).scaled(branch.ratio)],
    [to, tf.times(atFrom).scaled(branch.ratio)],
  ];
}

/** Moves the held taps, and adds their effect to `step`, the dE with the taps fixed. False if they cannot regulate. */
export function solveWithHeldTaps(
  equations: FlowEquations,
  step: Float64Array,
  response: (drawn: Currents) => Float64Array,
): boolean {
  const { heldTaps, voltage, vm } = equations;
  if (heldTaps.length === 0) return true;
  const rise = (dE: Float64Array, bus: number) =>
    Complex.at(dE, bus).times(Complex.at(voltage, bus).conjugate()).re / vm[bus];
  const columns = heldTaps.map(({ branches }) => branches.flatMap((index) => tapColumn(equations, index)));

  const complement = new Triplets(heldTaps.length);
  columns.forEach((currents, column) => {
    const dE = response(currents);
    heldTaps.forEach(({ bus }, row) => complement.add(row, column, rise(dE, bus)));
  });
  const moves = Float64Array.from(heldTaps, ({ bus, vmPu }) => vmPu - vm[bus] - rise(step, bus));
  const factors = PivotingLu.factor(complement);
  if (!factors) return false;
  factors.solve(moves);

  const drawn = columns.flatMap((currents, k): Currents => currents.map(([bus, each]) => [bus, each.scaled(moves[k])]));
  response(drawn).forEach((change, at) => (step[at] += change));
  heldTaps.forEach(({ branches }, k) => {
    for (const index of branches)
      equations.moveTap(index, { ratio: 1 / (1 / equations.branch(index).ratio + moves[k]) });
  });
  return true;
}
