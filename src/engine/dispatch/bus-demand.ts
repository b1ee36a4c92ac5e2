import { busDemand } from '../network/demand';
import { type Grid, OFF } from '../network/topology';

/** The MW that loads, DC lines and shunt conductances draw at each electrical bus, at the given voltages. */
export function demandMw(grid: Grid, vmPu: Float64Array): Float64Array {
  const { shunts, branches, baseMva } = grid.network;
  const { power, current, impedance } = busDemand(grid);
  const demand = vmPu.map((vm, bus) => baseMva * (power[2 * bus] + vm * (current[2 * bus] + vm * impedance[2 * bus])));
  const draw = (bus: number, mw: number) => {
    if (bus !== OFF) demand[bus] += mw * vmPu[bus] ** 2;
  };
  shunts.forEach(({ gMw }, k) => draw(grid.shuntBus[k], gMw));
  branches.forEach(({ fromShunt, toShunt }, k) => {
    if (fromShunt) draw(grid.branchFrom[k], fromShunt.gPu * baseMva);
    if (toShunt) draw(grid.branchTo[k], toShunt.gPu * baseMva);
  });
  return demand;
}

export const nominalVoltages = ({ size }: Grid): Float64Array => new Float64Array(size).fill(1);

/** One for each island: where its balance is struck, and its price of energy holds. */
export const referenceBuses = ({ islands }: Grid): number[] => islands.map(({ references }) => references[0]);
