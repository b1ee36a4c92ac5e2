// Kron reduction: the admittances that a grid shows at some of its buses, once all the others are eliminated.
import { InputError, quoted } from '../errors';
import { BlockLu } from '../linear/block-lu';
import { Complex } from '../linear/complex';
import { Linknet } from '../linear/linknet';
import { buildYbus } from '../network/admittance';
import { loadAt } from '../network/demand';
import { requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { type Grid, OFF, buildGrid } from '../network/topology';

export interface KronOptions {
  /** Count each load as the admittance that draws its power at the stored voltage. */
  withLoads?: boolean;
}

function keptBuses(grid: Grid, ids: readonly string[]): number[] {
  const kept = ids.map((id) => grid.busOf[requireElement(grid.network, id, ['buses']).index]);
  kept.forEach((bus, k) => {
    if (bus === OFF) throw new InputError(`bus ${quoted(ids[k])} is dead.`);
    const first = kept.indexOf(bus);
    if (first < k) throw new InputError(`buses ${quoted(ids[first])} and ${quoted(ids[k])} are one electrical bus.`);
  });
  return kept;
}

function addLoads({ network, loadBus, modelBus }: Grid, diagonal: Float64Array): void {
  network.loads.forEach((load, k) => {
    if (loadBus[k] === OFF) return;
    const vmPu = network.buses[modelBus[loadBus[k]]].vmPu || 1;
    loadAt(load, vmPu)
      .conjugate()
      .scaled(1 / (network.baseMva * vmPu ** 2))
      .addTo(diagonal, loadBus[k]);
  });
}

/** Ykk - Yke·Yee⁻¹·Yek in per unit, with a row and a column for each of `buses`. */
export function kronReduction(
  network: Network,
  buses: readonly string[],
  { withLoads }: KronOptions = {},
): { gPu: number; bPu: number }[][] {
  const grid = buildGrid(network);
  const kept = keptBuses(grid, buses);
  const ybus = buildYbus(grid);
  if (withLoads) addLoads(grid, ybus.diagonal);

  const { first, next, far } = new Linknet(grid.size, grid.links.earlier, grid.links.later);
  const row = (bus: number) => {
    const entries: [column: number, y: Complex][] = [[bus, Complex.at(ybus.diagonal, bus)]];
    for (let end = first[bus]; end >= 0; end = next[end]) entries.push([far[end], Complex.at(ybus.links, end)]);
    return entries;
  };

  // A kept bus holds its voltage, so a column is the currents that 1 pu at one of them drives into them all.
  const [held, islands] = [new Set(kept), new Set(kept.map((bus) => grid.islandOf[bus]))];
  const lu = new BlockLu(grid.pattern);
  const isRegular = lu.factor(() => {
    for (let bus = 0; bus < grid.size; bus++) {
      if (held.has(bus) || !islands.has(grid.islandOf[bus])) lu.addComplex(lu.offset(bus, bus), 1, 0);
      else for (const [column, { re, im }] of row(bus)) lu.addComplex(lu.offset(bus, column), re, im);
    }
  });
  if (!isRegular) throw new InputError('the buses to be eliminated are in resonance, so they have no equivalent.');

  const voltages = lu.vector();
  const columns = kept.map((driven) => {
    voltages.fill(0)[2 * driven] = 1;
    lu.solve(voltages);
    return kept.map((bus) =>
      row(bus).reduce((sum, [column, y]) => sum.plus(y.times(Complex.at(voltages, column))), Complex.ZERO),
    );
  });
  return kept.map((_, k) => columns.map((column) => ({ gPu: column[k].re, bPu: column[k].im })));
}
