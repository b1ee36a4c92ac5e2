// A grid in time, for seconds to a day. After Rafian, Sterling and Irving, IEE Proc. C 134(3), 1987.
import { InputError, quoted } from '../errors';
import { type Action, applyActions } from '../network/actions';
import { requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { buildGrid, type Grid } from '../network/topology';
import { adjust, asStored } from './adjustments';
import { TAP_PERIOD_S, tapMoves } from './automatic-taps';
import { connect } from './connections';
import { Circuit } from './grid/circuit';
import { takeStep } from './grid/time-step';
import { type SimulatorOptionsInput, simulatorOptionsSchema } from './options';
import { isRunDown, operateForOneSecond } from './plant/machine';
import { outOfStepTrips, overloadTrips, shedLoad, speedTrips, type Trip } from './protection';
import { record, type SimulatorState, startingState } from './state';
import { gapAcross, joinsLiveIslands, judge } from './synchroscope';

/** Powers of two, so that steps add up to whole seconds exactly. */
const STEP_S = { shortest: 1 / 256, afterSwitching: 1 / 8, watchful: 1 / 4 };
/** Relays need shorter steps while a frequency moves faster than this, in per unit a second. */
const FAST_CHANGE = 1e-3;

export class Simulator {
  private present: Circuit;

  /** From a state that `startingState` or an earlier simulation gave. It takes the state over. */
  constructor(readonly state: SimulatorState) {
    this.present = new Circuit(state, connect(state, buildGrid(state.network)));
  }

  /** In balance, at the network's load flow. */
  static start(network: Network, options: SimulatorOptionsInput = {}): Simulator {
    return new Simulator(startingState(network, simulatorOptionsSchema.parse(options)));
  }

  get circuit(): Circuit {
    return this.present;
  }

  /** At once, unless a synchroscope holds it. Throws an InputError, and then changes nothing. */
  act(action: Action): void {
    const { state } = this;
    const before = state.network;
    const network = applyActions(before, [asStored(state, action)]);
    const isSwitching = action.type === 'open' || action.type === 'close';
    const grid = isSwitching ? buildGrid(network) : { ...this.present.grid, network };
    if (action.type === 'close' && joinsLiveIslands(this.present.grid, grid)) {
      this.hold(action.element);
      return;
    }
    if (isSwitching) this.dropCommand(action.element);
    state.network = network;
    adjust(state, action, before);
    this.rewire(grid);
  }

  /** A set point, which a unit ramps to. One that is stopped, running up or running down takes no notice. */
  order(element: string, pMw: number): void {
    const { index } = requireElement(this.state.network, element, ['generators']);
    const machine = this.state.machines[index];
    if (machine?.duty === 'running') machine.target = pMw / machine.data.ratingMva;
    if (this.present.farms.has(index)) this.act({ type: 'set-output', element, pMw });
  }

  /** Unloads a unit, and then opens it. */
  runDown(element: string): void {
    const machine = this.state.machines[requireElement(this.state.network, element, ['generators']).index];
    if (machine) machine.duty = 'running-down';
    else this.act({ type: 'open', element });
  }

  advanceOneSecond(): void {
    const { state } = this;
    const endS = state.timeS + 1;
    state.machines.forEach((machine, k) => {
      if (machine) operateForOneSecond(machine, state.network.generators[k]);
    });
    this.present.levelLoads(endS);
    while (state.timeS < endS) this.protect(this.step(Math.min(this.stepLengthS(), endS - state.timeS)));
    this.trip([...overloadTrips(this.present, 1), ...this.unloadedUnits()]);
    if (state.options.automaticTaps && endS % TAP_PERIOD_S === 0) this.moveTaps();
  }

  private stepLengthS(): number {
    const { timeS, lastSwitchingS, closeCommands } = this.state;
    const { rotors } = this.present;
    const isFast = rotors.some(({ machine: { acceleratingPower, data } }) => {
      return Math.abs(acceleratingPower) > 2 * data.inertiaS * FAST_CHANGE;
    });
    if (timeS - lastSwitchingS < 1 / 2) return STEP_S.afterSwitching;
    return isFast || closeCommands.length > 0 ? STEP_S.watchful : 1;
  }

  /** Halves a step until it can be taken, and gives its length. An island that no step can follow is lost. */
  private step(lengthS: number): number {
    const failed = takeStep(this.present, lengthS);
    if (failed.length === 0) {
      this.state.timeS += lengthS;
      return lengthS;
    }
    if (lengthS > STEP_S.shortest) return this.step(STEP_S.shortest * Math.floor(lengthS / STEP_S.shortest / 2));
    const { generatorBus, islandOf } = this.present.grid;
    const units = this.state.network.generators.filter((_, k) => failed.includes(islandOf[generatorBus[k]]));
    this.trip(units.map(({ id }) => ({ kind: 'collapse', element: id, message: 'tripped as its island collapsed' })));
    return 0;
  }

  private protect(lengthS: number): void {
    if (shedLoad(this.present, lengthS)) {
      this.present.levelLoads();
      this.step(0);
    }
    this.trip([...outOfStepTrips(this.present), ...speedTrips(this.present, lengthS)]);
    for (const command of this.state.closeCommands) {
      const verdict = judge(this.present, command);
      if (verdict !== 'wait') this.dropCommand(command.element);
      if (verdict === 'close') this.operate([{ type: 'close', element: command.element }]);
    }
  }

  private unloadedUnits(): Trip[] {
    const { machines, network } = this.state;
    const units = network.generators.filter((_, k) => machines[k] && isRunDown(machines[k]));
    return units.map(({ id }) => ({ kind: 'run-down', element: id, message: 'opened after running down' }));
  }

  private moveTaps(): void {
    const moves = tapMoves(this.present);
    if (moves.length === 0) return;
    this.state.network = applyActions(this.state.network, moves);
    this.rewire({ ...this.present.grid, network: this.state.network });
  }

  private hold(element: string): void {
    if (!gapAcross(this.present, element)) {
      throw new InputError(
        `closing ${quoted(element)} would join live islands. Synchronise across a branch or switch.`,
      );
    }
    this.dropCommand(element);
    this.state.closeCommands.push({ element, sinceS: this.state.timeS });
  }

  private dropCommand(element: string): void {
    this.state.closeCommands = this.state.closeCommands.filter((command) => command.element !== element);
  }

  private trip(trips: Trip[]): void {
    if (trips.length === 0) return;
    for (const { kind, element, message } of trips) record(this.state, kind, element, message);
    this.operate(trips.map(({ element }) => ({ type: 'open', element })));
  }

  private operate(actions: Action[]): void {
    this.state.network = applyActions(this.state.network, actions);
    this.rewire(buildGrid(this.state.network));
  }

  private rewire(grid: Grid): void {
    this.present = new Circuit(this.state, connect(this.state, grid, this.present));
    this.state.lastSwitchingS = this.state.timeS;
    this.step(0);
  }
}
