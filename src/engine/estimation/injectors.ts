// Units, loads and DC terminals. Those of a bus that no meter tells apart are estimated together, as a group.
import { Complex } from '../linear/complex';
import { loadAt } from '../network/demand';
import type { Network } from '../network/network';
import { type Sharer, shareAll } from '../network/share';
import type { Meter } from './meters';
import { type Terminal, isInjector } from './terminals';

/** So that equipment which is expected to be idle can still take a share, in MW or Mvar. */
const LEAST_WEIGHT = 1e-3;
const UNLIMITED_RANGE_MVAR = 1e4;

export function groupInjectors(terminals: readonly Terminal[], meters: readonly Meter[]): Terminal[][] {
  const injectors = terminals.filter(isInjector);
  if (injectors.length < 2) return injectors.map((injector) => [injector]);
  const groups = new Map<string, Terminal[]>();
  for (const injector of injectors) {
    const seenBy = meters.map((meter) => Number(meter.terminals.includes(injector))).join('');
    groups.set(seenBy, [...(groups.get(seenBy) ?? []), injector]);
  }
  return [...groups.values()];
}

/** The MW + j·Mvar that an injector draws as the network has it. */
export function expectedDraw(network: Network, { list, index, end }: Terminal, vmPu: number): Complex {
  if (list === 'loads') return loadAt(network.loads[index], vmPu);
  if (list === 'generators') return new Complex(-network.generators[index].pMw, -network.generators[index].qMvar);
  const { pFromMw, qFromMvar, pToMw, qToMvar } = network.dcLines[index];
  return end === 'from' ? new Complex(pFromMw, qFromMvar) : new Complex(pToMw, qToMvar);
}

export const isRegulating = (network: Network, { list, index }: Terminal): boolean =>
  list === 'generators' && network.generators[index].regulatesVoltage;

const bySize = (base: number, min = -Infinity, max = Infinity): Sharer => ({
  base,
  weight: Math.abs(base) + LEAST_WEIGHT,
  min,
  max,
});

/**
 * Splits what a group draws among its members. Each departs from what was expected of it in proportion to its size,
 * a unit within its limits; but units that regulate voltage take all of the difference in Mvar, by their ranges.
 */
export function splitDraw(network: Network, group: readonly Terminal[], total: Complex, vmPu: number): Complex[] {
  if (group.length === 1) return [total];
  const expected = group.map((member) => expectedDraw(network, member, vmPu));
  const difference = expected.reduce((left, draw) => left.minus(draw), total);
  const isAnyRegulating = group.some((member) => isRegulating(network, member));

  const active = group.map(({ list, index }, k) => {
    if (list !== 'generators') return bySize(expected[k].re);
    const { minMw = -Infinity, maxMw = Infinity } = network.generators[index];
    return bySize(expected[k].re, -maxMw, -minMw);
  });
  const reactive = group.map((member, k) => {
    if (!isRegulating(network, member))
      return { ...bySize(expected[k].im), ...(isAnyRegulating && { weight: LEAST_WEIGHT }) };
    const { minMvar = -Infinity, maxMvar = Infinity } = network.generators[member.index];
    return { ...bySize(expected[k].im, -maxMvar, -minMvar), weight: Math.min(maxMvar - minMvar, UNLIMITED_RANGE_MVAR) };
  });
  const mvar = shareAll(difference.im, reactive);
  return shareAll(difference.re, active).map((mw, k) => new Complex(mw, mvar[k]));
}
