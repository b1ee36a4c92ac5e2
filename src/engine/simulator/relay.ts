import type { RelaySetting } from './options';

export interface Relay {
  /** It operates at 1. */
  travel: number;
  pausedS: number;
}

export const idleRelay = (): Relay => ({ travel: 0, pausedS: 0 });

/** Runs a relay that is `pastPct` beyond its pick-up for a while, and says whether it has come to the end of its travel. */
export function isDue(relay: Relay, setting: RelaySetting, pastPct: number, lengthS: number): boolean {
  const isTiming = setting.enabled && pastPct > 0 && relay.pausedS <= 0;
  relay.pausedS = Math.max(0, relay.pausedS - lengthS);
  relay.travel = isTiming ? relay.travel + ((pastPct / setting.marginPct) ** 2 * lengthS) / setting.timeS : 0;
  return relay.travel >= 1;
}

/** After it has operated. */
export function pause(relay: Relay, { pauseS }: RelaySetting): void {
  relay.travel = 0;
  relay.pausedS = pauseS;
}
