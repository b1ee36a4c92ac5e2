// The truth behind the meters. Metering and the protocol servers know no more of a simulator than this.
import type { Action } from '../../engine/network/actions';
import type { Network } from '../../engine/network/network';
import type { StateReport } from '../../engine/network/state-report';

export interface TrueState {
  /** Breakers, taps, shunts and DC lines are read from here. */
  network: Network;
  /** What is missing from these lists has no solution, and its meters report bad quality. */
  flows: Pick<StateReport, 'buses' | 'branches' | 'generators' | 'loads' | 'shunts'>;
  /** Of each bus, in the model's order. Left out, every live bus is at the nominal frequency. */
  frequenciesHz?: ArrayLike<number>;
}

export interface Plant {
  /** What the instructor does. Throws an InputError, and then changes nothing. */
  act(action: Action): void;
  /** What a set point that came over a link asks for. A plant may take its time to follow. */
  obey(action: Action): void;
  /** The state at a time, in milliseconds since 1970. */
  advance(timeMs: number): TrueState;
}
