// What can stand in for meters: the operating point that the network holds, be it the last good state or the schedule.
import { Complex } from '../linear/complex';
import { expectedDraw, isRegulating } from './injectors';
import type { Group, IslandModel } from './island-model';

export interface Pseudo {
  readonly kind: 'p' | 'q' | 'v';
  readonly bus: number;
  readonly group?: Group;
  readonly slot: number;
  readonly target: number;
  readonly sigma: number;
}

/** A power is good to this share of its size, plus a floor. */
const POWER_SHARE = 0.2;
const POWER_FLOOR_PU = 0.02;
/** A unit that holds a voltage gives whatever Mvar that takes. */
const REGULATING_SIGMA_PU = 1;
const VOLTAGE_SIGMA_PU = 0.01;

/** A stored voltage that can be started from. */
export const isPlausible = (vmPu: number): boolean => vmPu > 0.5 && vmPu < 1.5;

function expectedVm({ metering: { grid } }: IslandModel, bus: number): number {
  const { vmPu } = grid.network.buses[grid.modelBus[bus]];
  return isPlausible(vmPu) ? vmPu : 1;
}

function powerPseudos(model: IslandModel, group: Group): Pseudo[] {
  const { network } = model.metering.grid;
  const { bus } = group.members[0];
  const draws = group.members.map((member) => expectedDraw(network, member, expectedVm(model, bus)));
  const total = draws.reduce((sum, draw) => sum.plus(draw), Complex.ZERO).scaled(1 / network.baseMva);
  const size = draws.reduce((sum, draw) => sum + draw.abs, 0) / network.baseMva;
  const sigma = POWER_SHARE * size + POWER_FLOOR_PU;
  const extra = group.members.some((member) => isRegulating(network, member)) ? REGULATING_SIGMA_PU : 0;
  return [
    { kind: 'p', bus, group, slot: 2 * group.quantity, target: total.re, sigma },
    { kind: 'q', bus, group, slot: 2 * group.quantity + 1, target: total.im, sigma: sigma + extra },
  ];
}

/** At the reference, which comes first, and wherever a unit holds the voltage. */
function voltagePseudos(model: IslandModel, reference: number): Pseudo[] {
  const { network } = model.metering.grid;
  const setPoints = new Map<number, number | undefined>([[reference, undefined]]);
  for (const member of model.groups.flatMap(({ members }) => members)) {
    if (!isRegulating(network, member)) continue;
    const { regulatedBus, bus, vmPu } = network.generators[member.index];
    setPoints.set(member.bus, (regulatedBus ?? bus) === bus ? vmPu : undefined);
  }
  return [...setPoints].map(([bus, vmPu]) => ({
    kind: 'v',
    bus,
    slot: 2 * model.own(model.node(bus)) + 1,
    target: vmPu ?? expectedVm(model, bus),
    sigma: VOLTAGE_SIGMA_PU,
  }));
}

/** Every one that might be needed. Together they make any island observable. */
export function possiblePseudos(model: IslandModel, reference: number): Pseudo[] {
  return [...voltagePseudos(model, reference), ...model.groups.flatMap((group) => powerPseudos(model, group))];
}
