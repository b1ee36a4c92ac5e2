// What an action does to the plant and the consumers, beyond what it does to the model.
import type { Action } from '../network/actions';
import { findElement, requireElement } from '../network/elements';
import type { Network } from '../network/network';
import { valveLimits } from './plant/plant-data';
import { loadLevels, type SimulatorState } from './state';

/** A load is given as it is to be now, and stored at a level of 1. */
export function asStored(state: SimulatorState, action: Action): Action {
  if (action.type !== 'set-load') return action;
  const level = loadLevels(state)[requireElement(state.network, action.element, ['loads']).index];
  const unscaled = (value: number | undefined) => (value === undefined ? value : value / level);
  return { ...action, pMw: unscaled(action.pMw), qMvar: unscaled(action.qMvar) };
}

function adjustUnit(state: SimulatorState, action: Action, k: number): void {
  const machine = state.machines[k];
  if (action.type === 'set-limits') {
    const limits = valveLimits(state.network.generators[k], state.plants[k].ratingMva);
    state.plants[k] = { ...state.plants[k], ...limits };
    if (machine) machine.data = state.plants[k];
  }
  if (action.type === 'set-output' && action.pMw !== undefined && machine) {
    machine.turbine.setPoint = machine.target = action.pMw / machine.data.ratingMva;
    machine.duty = 'running';
  }
}

/** The state's network has had the action done to it, and was `before`. */
export function adjust(state: SimulatorState, action: Action, before: Network): void {
  state.machines.forEach((machine, k) => {
    if (machine) machine.referencePu += state.network.generators[k].vmPu - before.generators[k].vmPu;
  });
  const found = 'element' in action ? findElement(state.network, action.element) : undefined;
  if (found?.list === 'generators') adjustUnit(state, action, found.index);
  if (found?.list === 'loads' && action.type === 'close') state.consumers[found.index].stagesShed = 0;
}
