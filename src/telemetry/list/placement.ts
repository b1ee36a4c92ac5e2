// Whether a quantity can be measured where a row puts it.
import { InputError, quoted } from '../../engine/errors';
import { type ElementRef, indexById, requireElement } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import { tapRange } from '../../engine/network/taps';
import { type Point, QUANTITIES } from '../point';

type Placement = Pick<Point, 'element' | 'end' | 'quantity'>;

const isTap = ({ quantity }: Placement) => quantity === 'tap' || quantity === 'set-tap';

function checkEnd(placement: Placement, { list }: ElementRef): void {
  const { element, end, quantity } = placement;
  const hasEnds =
    list === 'branches' ? !isTap(placement) : list === 'dcLines' && QUANTITIES[quantity].kind === 'analogue';
  if (hasEnds && !end) throw new InputError(`${quantity} of ${quoted(element)} needs an end: from or to.`);
  if (!hasEnds && end) throw new InputError(`${quantity} of ${quoted(element)} has no end; leave that cell empty.`);
}

function requireBaseVoltage(network: Network, bus: string, advice: string): void {
  const { baseKv } = network.buses[indexById(network.buses).get(bus) ?? -1];
  if (baseKv === 0) throw new InputError(`the model gives bus ${quoted(bus)} no base voltage. ${advice}`);
}

export function checkPlacement(network: Network, placement: Placement): void {
  const { element, end = 'from', quantity } = placement;
  const found = requireElement(network, element, QUANTITIES[quantity].of);
  checkEnd(placement, found);
  if (quantity === 'voltage-kv') requireBaseVoltage(network, element, 'Give it one, or scale the point to voltage-pu.');
  if (quantity === 'current-a') requireBaseVoltage(network, network.branches[found.index][end], 'Amperes need one.');
  if (isTap(placement) && !tapRange(network.branches[found.index])) {
    throw new InputError(`branch ${quoted(element)} has no tap changer in the model.`);
  }
}
