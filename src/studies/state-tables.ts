// The tables of a solved state, for every study that reports one.
import { indexById } from '../engine/network/elements';
import type { Network } from '../engine/network/network';
import type { StateReport } from '../engine/network/state-report';
import { type Table, tableOf } from '../formats/table';

/** Finds the model's element for a row of a result. */
function finder<Element extends { id: string }>(elements: Element[]): (row: { id: string }) => Element | undefined {
  return ({ id }) => elements.at(indexById(elements).get(id) ?? elements.length);
}

export function stateTables(state: StateReport, network: Network): Table[] {
  const [busOf, branchOf] = [finder(network.buses), finder(network.branches)];
  const injections = (name: 'generators' | 'loads' | 'shunts', title: string, noun: string) =>
    tableOf(name, title, state[name], [
      [noun, ({ id }) => id],
      ['MW', ({ pMw }) => pMw, 2],
      ['Mvar', ({ qMvar }) => qMvar, 2],
    ]);
  return [
    tableOf('buses', 'Voltages', state.buses, [
      ['Bus', ({ id }) => id],
      ['Name', (bus) => busOf(bus)?.name],
      ['Voltage pu', ({ vmPu }) => vmPu, 4],
      ['Voltage kV', (bus) => (busOf(bus)?.baseKv ? bus.vmPu * (busOf(bus)?.baseKv ?? 0) : undefined), 2],
      ['Angle deg', ({ vaDeg }) => vaDeg, 2],
    ]),
    tableOf('branches', 'Flows', state.branches, [
      ['Branch', ({ id }) => id],
      ['From MW', ({ pFromMw }) => pFromMw, 2],
      ['From Mvar', ({ qFromMvar }) => qFromMvar, 2],
      ['To MW', ({ pToMw }) => pToMw, 2],
      ['To Mvar', ({ qToMvar }) => qToMvar, 2],
      ['Loss MW', ({ pFromMw, pToMw }) => pFromMw + pToMw, 3],
      ['Loading %', (branch) => (branchOf(branch)?.ratingMva ? branch.loadingPct : undefined), 1],
    ]),
    tableOf('switches', 'Switches', state.switches, [
      ['Switch', ({ id }) => id],
      ['From MW', ({ pFromMw }) => pFromMw, 2],
      ['From Mvar', ({ qFromMvar }) => qFromMvar, 2],
    ]),
    injections('generators', 'Generation', 'Unit'),
    injections('loads', 'Loads', 'Load'),
    injections('shunts', 'Shunts', 'Shunt'),
    tableOf('dead-islands', 'Dead islands', state.deadIslands, [
      ['Buses', ({ buses }) => buses.join(', ')],
      ['Load lost MW', ({ lostLoadMw }) => lostLoadMw, 2],
    ]),
    tableOf('violations', 'Violations', state.violations, [
      ['Element', ({ element }) => element],
      ['Kind', ({ kind }) => kind],
      ['Value', ({ value }) => value, 3],
      ['Limit', ({ limit }) => limit, 3],
      ['Unit', ({ unit }) => unit],
      ['Past limit %', ({ excess }) => 100 * excess, 1],
    ]),
  ];
}
