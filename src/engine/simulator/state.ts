// All that a simulation is at one moment, as plain JSON, and how it starts from a load flow.
import { z } from 'zod';

import { InputError } from '../errors';
import { solveNetwork } from '../flow';
import { FAST_CONTROLS } from '../flow/options';
import { Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { applyActions } from '../network/actions';
import { indexById } from '../network/elements';
import type { Network } from '../network/network';
import { commonLevel, wanderRates } from './grid/load-level';
import type { SimulatorOptions } from './options';
import { type Machine, restingMachine } from './plant/machine';
import { hasRotor, type PlantData, plantDataOf } from './plant/plant-data';
import { idleRelay, type Relay } from './relay';

/** What the grid did by itself. */
export const happeningSchema = z.object({
  timeS: z.number(),
  kind: z.enum([
    'overload',
    'overspeed',
    'underspeed',
    'out-of-step',
    'collapse',
    'lost-grid',
    'shed',
    'run-down',
    'synchronised',
    'not-synchronised',
  ]),
  element: z.string(),
  message: z.string(),
});

export type Happening = z.infer<typeof happeningSchema>;

export interface Consumer {
  /** The voltage at which it draws its stored power. */
  referencePu: number;
  wanderRadS: number;
  stagesShed: number;
  relay: Relay;
  /** It lost its supply or was cut off, and has not had it back. */
  isInterrupted: boolean;
}

export interface CloseCommand {
  element: string;
  sinceS: number;
}

/** The lists are in the order of the model's. */
export interface SimulatorState {
  options: SimulatorOptions;
  timeS: number;
  lastSwitchingS: number;
  /** Breakers, taps and schedules. Its loads are at a level of 1. */
  network: Network;
  /** (re, im) of each bus, against a frame that turns at the nominal frequency. */
  voltages: number[];
  plants: PlantData[];
  /** Null for a unit that is not running, or has no rotor. */
  machines: (Machine | null)[];
  consumers: Consumer[];
  overloadRelays: Relay[];
  closeCommands: CloseCommand[];
  shedMw: number;
  happenings: Happening[];
}

/** Some published cases have a solution only if their units' reactive limits are ignored. */
function balanced(network: Network): Network {
  const controls = ['distributed-slack' as const, ...FAST_CONTROLS];
  const solved =
    solveNetwork(network, { controls }) ??
    solveNetwork(network, { controls: controls.filter((control) => control !== 'q-limits') });
  if (!solved) throw new InputError('the simulation cannot start: the load flow has no solution. See `tieline flow`.');
  return solved;
}

export function startingState(stored: Network, options: SimulatorOptions): SimulatorState {
  const solved = balanced(applyActions(stored, [{ type: 'scale-load', factor: commonLevel(stored, options, 0) }]));
  const voltages = solved.buses.map(({ vmPu, vaDeg }) => Complex.polar(vmPu, vaDeg * RADIANS_PER_DEGREE));
  const voltageAt = (bus: string) => voltages[indexById(solved.buses).get(bus) ?? -1];
  const plants = solved.generators
    .map((unit) => plantDataOf(unit, solved.baseMva))
    .map((data) => ({ ...data, hasBoiler: data.hasBoiler && options.boilers }));
  const rates = wanderRates(stored, options.seed);
  return {
    options,
    timeS: 0,
    lastSwitchingS: -1,
    network: { ...solved, loads: stored.loads },
    voltages: voltages.flatMap(({ re, im }) => [re, im]),
    plants,
    machines: solved.generators.map((unit, k) => {
      const isRunning = unit.closed && hasRotor(unit) && voltageAt(unit.bus).abs > 0;
      return isRunning ? restingMachine(unit, plants[k], voltageAt(unit.bus), 0) : null;
    }),
    consumers: stored.loads.map(({ bus, zip }, k) => ({
      referencePu: zip ? 1 : voltageAt(bus).abs || 1,
      wanderRadS: rates[k],
      stagesShed: 0,
      relay: idleRelay(),
      isInterrupted: false,
    })),
    overloadRelays: stored.branches.map(idleRelay),
    closeCommands: [],
    shedMw: 0,
    happenings: [],
  };
}

/** Each load's multiple of its stored power, before any of it is shed. It changes once a second. */
export function loadLevels(state: SimulatorState, timeS = Math.ceil(state.timeS)): number[] {
  const { network, options, consumers } = state;
  const common = commonLevel(network, options, timeS);
  const wander = options.loads.wanderPct / 100;
  return consumers.map(({ wanderRadS }) => common * (1 + wander * Math.sin(wanderRadS * timeS)));
}

export const shedShare = ({ options }: SimulatorState, { stagesShed }: Consumer): number =>
  Math.min(1, (stagesShed * options.relays.shedding.stageSharePct) / 100);

export function record(state: SimulatorState, kind: Happening['kind'], element: string, message: string): void {
  state.happenings.push({ timeS: state.timeS, kind, element, message });
}
