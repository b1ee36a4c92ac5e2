// The last good state, as the memory keeps it: the start of the next estimate, and the source of pseudo-measurements.
import type { Network } from '../network/network';
import { type OperatingState, stateOf, withState } from '../network/operating-state';
import type { Memory } from './memory';

type LastGood = NonNullable<Memory['lastGood']>;

const rounded = (values: number[], parts: number) => values.map((value) => Math.round(value * parts) / parts);
const fine = (values: number[]) => rounded(values, 1e6);
const power = (values: number[]) => rounded(values, 1e4);

export function lastGoodOf(estimated: Network): LastGood {
  const { buses, generators, loads, dcLines } = stateOf(estimated);
  return {
    buses: { vmPu: fine(buses.vmPu), vaDeg: fine(buses.vaDeg) },
    generators: { pMw: power(generators.pMw), qMvar: power(generators.qMvar), vmPu: fine(generators.vmPu) },
    loads: { pMw: power(loads.pMw), qMvar: power(loads.qMvar) },
    dcLines: {
      pFromMw: power(dcLines.pFromMw),
      qFromMvar: power(dcLines.qFromMvar),
      pToMw: power(dcLines.pToMw),
      qToMvar: power(dcLines.qToMvar),
    },
  };
}

/** The reported breakers, taps and shunts, at the last good voltages and powers. */
export function withLastGood(network: Network, lastGood: LastGood): Network {
  const reported = stateOf(network);
  const state: OperatingState = {
    ...reported,
    buses: { ...reported.buses, ...lastGood.buses },
    generators: { ...reported.generators, ...lastGood.generators },
    loads: { ...reported.loads, ...lastGood.loads },
    dcLines: { ...reported.dcLines, ...lastGood.dcLines },
  };
  return withState(network, state);
}
