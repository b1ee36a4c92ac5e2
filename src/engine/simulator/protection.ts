// What the relays do after a step.
import { Complex } from '../linear/complex';
import { OFF } from '../network/topology';
import type { Circuit } from './grid/circuit';
import { isDue, pause, type Relay } from './relay';
import { type Happening, record } from './state';

export type Trip = Omit<Happening, 'timeS'>;

/** A rotor this far from its terminal voltage is slipping a pole. */
const POLE_SLIP_RAD = 2.6;

const hertz = ({ state }: Circuit, slip: number) => `${(state.network.frequencyHz * (1 + slip)).toFixed(2)} Hz`;

/** Of relays that come due together the furthest on operates, and the others pause to see what that does. */
function firstToOperate(due: { relay: Relay; trip: Trip }[], rest: (relay: Relay) => void): Trip[] {
  const trips = due.toSorted((a, b) => b.relay.travel - a.relay.travel).map(({ trip }) => trip);
  for (const { relay } of due) rest(relay);
  return trips.slice(0, 1);
}

export function overloadTrips(circuit: Circuit, lengthS: number): Trip[] {
  const { network, options, overloadRelays } = circuit.state;
  const setting = options.relays.overload;
  if (!setting.enabled) return [];
  const due = overloadRelays.flatMap((relay, k) => {
    const loadingPct = circuit.loadingPct(k);
    if (!isDue(relay, setting, loadingPct - setting.pickUpPct, lengthS)) return [];
    const message = `tripped at ${loadingPct.toFixed(0)} % of its rating`;
    return { relay, trip: { kind: 'overload' as const, element: network.branches[k].id, message } };
  });
  return firstToOperate(due, (relay) => pause(relay, setting));
}

export function speedTrips(circuit: Circuit, lengthS: number): Trip[] {
  const { network, options, machines } = circuit.state;
  const tripsOn = (kind: 'overspeed' | 'underspeed', sense: number) => {
    const setting = options.relays[kind];
    const due = machines.flatMap((machine, k) => {
      if (!machine) return [];
      if (!isDue(machine[kind], setting, sense * (100 * (1 + machine.slip) - setting.pickUpPct), lengthS)) return [];
      const trip = { kind, element: network.generators[k].id, message: `tripped at ${hertz(circuit, machine.slip)}` };
      return { relay: machine[kind], trip };
    });
    return sense > 0 ? firstToOperate(due, (relay) => pause(relay, setting)) : due.map(({ trip }) => trip);
  };
  return [...tripsOn('overspeed', 1), ...tripsOn('underspeed', -1)];
}

export function outOfStepTrips(circuit: Circuit): Trip[] {
  const { state, grid, wires, voltages } = circuit;
  const branches = state.network.branches.filter((_, k) => wires.isOutOfStep(k, voltages));
  const units = state.network.generators.filter((_, k) => {
    const machine = state.machines[k];
    if (!machine) return false;
    const terminal = circuit.voltage(grid.generatorBus[k]);
    return Math.abs(terminal.times(Complex.polar(1, -machine.angle)).arg) > POLE_SLIP_RAD;
  });
  return [...branches, ...units].map(({ id }) => ({
    kind: 'out-of-step',
    element: id,
    message: 'tripped out of step',
  }));
}

/** Each load has a relay whose pick-up falls with each stage that it has shed. Says whether any operated. */
export function shedLoad(circuit: Circuit, lengthS: number): boolean {
  const { state, grid } = circuit;
  const setting = state.options.relays.shedding;
  const before = state.shedMw;
  state.consumers.forEach((consumer, k) => {
    const demand = circuit.loads[k];
    if (grid.loadBus[k] === OFF || demand.power.re <= 0 || consumer.stagesShed >= setting.stages) return;
    const slip = circuit.slipAt(demand.bus);
    const pickUpPct = setting.pickUpPct - consumer.stagesShed * setting.stageApartPct;
    if (!isDue(consumer.relay, setting, pickUpPct - 100 * (1 + slip), lengthS)) return;
    pause(consumer.relay, setting);
    const leftPct = 100 - consumer.stagesShed++ * setting.stageSharePct;
    const mw = demand.power.re * state.network.baseMva * Math.min(1, setting.stageSharePct / leftPct);
    state.shedMw += mw;
    const message = `shed ${mw.toFixed(1)} MW at ${hertz(circuit, slip)}, in stage ${consumer.stagesShed}`;
    record(state, 'shed', state.network.loads[k].id, message);
  });
  return state.shedMw > before;
}
