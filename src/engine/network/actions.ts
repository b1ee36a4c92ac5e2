// One vocabulary for what-if, contingencies, stability scenarios and the instructor.
import { z } from 'zod';

import { InputError, quoted } from '../errors';
import { costSchema } from './economic-data';
import { type ElementList, inheritIndex, requireElement } from './elements';
import { type End, endSchema, id, nonNegative, positive } from './fields';
import type { Branch, Network } from './network';
import { tapRange, valueAtPosition } from './taps';

const action = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), element: id, ...shape });
const amount = z.number().optional();

export const actionSchema = z.discriminatedUnion('type', [
  /** A branch opens at both ends unless one is named. Opening a bus isolates it. */
  action('open', { end: endSchema.optional() }),
  action('close', { end: endSchema.optional() }),
  action('set-load', { pMw: amount, qMvar: amount }),
  z.strictObject({ type: z.literal('scale-load'), factor: nonNegative, area: id.optional() }),
  action('set-output', { pMw: amount, qMvar: amount }),
  action('set-voltage', { vmPu: positive }),
  action('set-tap', { position: z.int().optional(), ratio: positive.optional(), shiftDeg: amount }),
  action('set-shunt', { bMvar: z.number() }),
  action('set-limits', { minMw: amount, maxMw: amount, minMvar: amount, maxMvar: amount }),
  action('set-rating', { ratingMva: positive.optional(), emergencyRatingMva: positive.optional() }),
  action('set-cost', { cost: costSchema }),
  action('fault', { rPu: nonNegative.optional(), xPu: nonNegative.optional() }),
  action('clear-fault', {}),
]);

export type Action = z.infer<typeof actionSchema>;
type Element<List extends ElementList> = Network[List][number];

/** A copy of a network that shares every list and element that is left unchanged. */
class Draft {
  readonly network: Network;

  constructor(private readonly original: Network) {
    this.network = { ...original };
  }

  change<List extends ElementList>(list: List, index: number, changes: Partial<Element<List>>): void {
    if (this.network[list] === this.original[list]) {
      Object.assign(this.network, { [list]: inheritIndex([...this.original[list]], this.original[list]) });
    }
    const elements: Element<List>[] = this.network[list];
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    elements[index] = { ...elements[index], ...Object.fromEntries(given) };
  }

  set<List extends ElementList>(list: List, element: string, changes: Partial<Element<List>>): void {
    if (Object.values(changes).every((value) => value === undefined)) {
      throw new InputError(`the action on ${quoted(element)} gives no new value.`);
    }
    this.change(list, requireElement(this.network, element, [list]).index, changes);
  }
}

function operate(draft: Draft, element: string, end: End | undefined, closed: boolean): void {
  const { list, index } = requireElement(draft.network, element, end && ['branches']);
  if (list === 'buses') draft.change(list, index, { isolated: !closed });
  else if (list !== 'branches') draft.change(list, index, { closed });
  else if (end) draft.change(list, index, end === 'from' ? { fromClosed: closed } : { toClosed: closed });
  else draft.change(list, index, { fromClosed: closed, toClosed: closed });
}

function scaleLoad(draft: Draft, factor: number, area: string | undefined): void {
  const inArea = new Set(draft.network.buses.filter((bus) => bus.area === area).map((bus) => bus.id));
  if (area !== undefined && inArea.size === 0) throw new InputError(`no bus is in area ${quoted(area)}.`);
  draft.network.loads.forEach(({ bus, pMw, qMvar }, k) => {
    if (area === undefined || inArea.has(bus)) draft.change('loads', k, { pMw: pMw * factor, qMvar: qMvar * factor });
  });
}

function tapAt(branch: Branch, position: number): Partial<Branch> {
  const range = tapRange(branch);
  if (!range) throw new InputError(`branch ${quoted(branch.id)} has no tap changer; give a ratio or an angle.`);
  if (position < 1 || position > range.positions) {
    throw new InputError(`branch ${quoted(branch.id)} has taps 1 to ${range.positions}, not ${position}.`);
  }
  return { [range.moves]: valueAtPosition(range, position) };
}

function setVoltage(draft: Draft, element: string, vmPu: number): void {
  const { list, index } = requireElement(draft.network, element, ['generators', 'shunts']);
  if (list === 'shunts') {
    const { compensator } = draft.network.shunts[index];
    if (!compensator) throw new InputError(`shunt ${quoted(element)} has no voltage set point.`);
    draft.change(list, index, { compensator: { ...compensator, vmPu } });
    return;
  }
  // A bus has one voltage, so the units that regulate it move together.
  const { generators } = draft.network;
  const target = (k: number) => generators[k].regulatedBus ?? generators[k].bus;
  generators.forEach((_, k) => {
    if (target(k) === target(index)) draft.change('generators', k, { vmPu });
  });
}

function apply(draft: Draft, action: Action): void {
  switch (action.type) {
    case 'open':
    case 'close':
      return operate(draft, action.element, action.end, action.type === 'close');
    case 'set-load':
      return draft.set('loads', action.element, { pMw: action.pMw, qMvar: action.qMvar });
    case 'scale-load':
      return scaleLoad(draft, action.factor, action.area);
    case 'set-output':
      return draft.set('generators', action.element, { pMw: action.pMw, qMvar: action.qMvar });
    case 'set-voltage':
      return setVoltage(draft, action.element, action.vmPu);
    case 'set-tap': {
      const { element, position, ratio, shiftDeg } = action;
      const branch = draft.network.branches[requireElement(draft.network, element, ['branches']).index];
      return draft.set('branches', element, {
        ratio,
        shiftDeg,
        ...(position !== undefined && tapAt(branch, position)),
      });
    }
    case 'set-shunt':
      return draft.set('shunts', action.element, { bMvar: action.bMvar });
    case 'set-limits': {
      const { type, element, ...limits } = action;
      return draft.set('generators', element, limits);
    }
    case 'set-rating': {
      const { type, element, ...ratings } = action;
      return draft.set('branches', element, ratings);
    }
    case 'set-cost':
      return draft.set('generators', action.element, { cost: action.cost });
    case 'fault':
    case 'clear-fault':
      throw new InputError(`"${action.type}" happens in time: give it as an event of a stability scenario.`);
  }
}

/** The network after the actions, in order. The one given is untouched. */
export function applyActions(network: Network, actions: readonly Action[]): Network {
  const draft = new Draft(network);
  for (const each of actions) apply(draft, each);
  return draft.network;
}
