// Flows through closed switches and jumpers, from the balance of each model bus.
// Where they form loops the split is that of equal small impedances.
import { Complex } from '../linear/complex';
import { FillPattern } from '../linear/fill-pattern';
import { minimumDegree } from '../linear/ordering';
import { SymmetricLdl } from '../linear/symmetric-ldl';
import { type Grid, OFF, type Terminals, closedTerminals, couplings } from './topology';

/** MW + j·Mvar, in the senses of the state report. */
interface TerminalPowers {
  generators: Complex[];
  loads: Complex[];
  shunts: Complex[];
  branches: [from: Complex, to: Complex][];
}

interface CouplerFlows {
  switch(index: number): Complex;
  branch(index: number): Complex;
}

/** What each model bus has left over for its couplers. */
function surpluses(grid: Grid, terminals: Terminals, powers: TerminalPowers): Complex[] {
  const surplus = grid.network.buses.map(() => Complex.ZERO);
  const draw = (bus: number, power: Complex) => {
    if (bus !== OFF) surplus[bus] = surplus[bus].minus(power);
  };
  powers.generators.forEach((power, k) => draw(terminals.generators[k], power.scaled(-1)));
  powers.loads.forEach((power, k) => draw(terminals.loads[k], power));
  powers.shunts.forEach((power, k) => draw(terminals.shunts[k], power.conjugate()));
  powers.branches.forEach(([from, to], k) => {
    draw(terminals.branchFrom[k], from);
    draw(terminals.branchTo[k], to);
  });
  grid.network.dcLines.forEach((line, k) => {
    if (grid.dcLineFrom[k] === OFF) return;
    draw(terminals.dcLineFrom[k], new Complex(line.pFromMw, line.qFromMvar));
    draw(terminals.dcLineTo[k], new Complex(line.pToMw, line.qToMvar));
  });
  return surplus;
}

export function couplerFlows(grid: Grid, powers: TerminalPowers): CouplerFlows {
  const { network, busOf } = grid;
  const isAnyMerged = busOf.filter((bus) => bus !== OFF).length > grid.size;
  if (!isAnyMerged) return { switch: () => Complex.ZERO, branch: () => Complex.ZERO };

  const terminals = closedTerminals(network);
  const coupled = couplings(network, terminals);
  const position = minimumDegree(busOf.length, coupled.from, coupled.to);
  const [from, to] = [coupled.from, coupled.to].map((ends) => ends.map((bus) => (bus === OFF ? OFF : position[bus])));
  const joins = (k: number) => from[k] !== OFF && to[k] !== OFF && from[k] !== to[k];

  const pattern = new FillPattern(busOf.length, from, to);
  const matrix = new SymmetricLdl(pattern);
  matrix.factor(() => {
    for (const k of [...from.keys()].filter(joins)) {
      matrix.diagonal[from[k]]++;
      matrix.diagonal[to[k]]++;
      matrix.offDiagonal[pattern.edge(from[k], to[k])]--;
    }
    // Earthing one bus of each group fixes its potential, and carries nothing since the group balances.
    for (let row = 0; row < pattern.size; row++) if (pattern.parent(row) < 0) matrix.diagonal[row]++;
  });

  const surplus = surpluses(grid, terminals, powers);
  const [p, q] = (['re', 'im'] as const).map((part) => {
    const potential = new Float64Array(pattern.size);
    surplus.forEach((power, bus) => (potential[position[bus]] = power[part]));
    matrix.solve(potential);
    return potential;
  });
  const flow = (k: number) => (joins(k) ? new Complex(p[from[k]] - p[to[k]], q[from[k]] - q[to[k]]) : Complex.ZERO);
  return { switch: flow, branch: (k) => flow(network.switches.length + k) };
}
