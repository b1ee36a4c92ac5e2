// The breaker that a study names, and the state of the network before it operates.
import { InputError, quoted } from '../errors';
import { applyActions } from '../network/actions';
import { type ElementRef, requireElement } from '../network/elements';
import type { End } from '../network/fields';
import type { Network } from '../network/network';
import { isJumper } from '../network/topology';
import type { SwitchingOptions } from './options';

export interface Breaker extends ElementRef {
  element: string;
  /** Of a branch. */
  end?: End;
  bus: string;
  /** The bus at the other end of a branch or a switch. */
  farBus?: string;
  /** A switch or a jumper, with a bus on either side. */
  isCoupler: boolean;
}

export const otherEnd = (end: End): End => (end === 'from' ? 'to' : 'from');

export function findBreaker(network: Network, { element, end }: SwitchingOptions): Breaker {
  const found = requireElement(network, element, ['branches', 'shunts', 'loads', 'generators', 'switches']);
  const { list, index } = found;
  if (list === 'branches') {
    const [branch, near] = [network.branches[index], end ?? 'from'];
    const farBus = branch[otherEnd(near)];
    return { ...found, element, end: near, bus: branch[near], farBus, isCoupler: isJumper(branch) };
  }
  if (end) throw new InputError(`only a branch has ends, and ${quoted(element)} is not one.`);
  if (list === 'switches') {
    const { from, to } = network.switches[index];
    return { ...found, element, bus: from, farBus: to, isCoupler: true };
  }
  return { ...found, element, bus: network[list as 'shunts' | 'loads' | 'generators'][index].bus, isCoupler: false };
}

function isClosed(network: Network, { list, index, end }: Breaker): boolean {
  if (end) return network.branches[index][`${end}Closed`];
  return network[list as 'switches' | 'shunts' | 'loads' | 'generators'][index].closed;
}

export const withElementOut = (network: Network, { element }: Breaker): Network =>
  applyActions(network, [{ type: 'open', element }]);

/** What is to be energised, but is in service, is first taken out at all its ends. */
export function networkBefore(network: Network, breaker: Breaker, { operation }: SwitchingOptions): Network {
  const name = quoted(breaker.element);
  if (breaker.list === 'generators' && operation !== 'fault') {
    throw new InputError(`closing generator ${name} is synchronising, which needs the emt study's machine.`);
  }
  if (operation === 'energise') return isClosed(network, breaker) ? withElementOut(network, breaker) : network;
  if (isClosed(network, breaker)) return network;
  throw new InputError(`the breaker of ${name} is open. Close it first, or study the operation "energise".`);
}
