// An estimate can be sound as a whole, and yet say that it cannot vouch for an area. The numbers there are guesses.
import type { EstimateResult } from '../engine/estimation/result';
import type { Network } from '../engine/network/network';
import { type Packed, unpack } from '../runtime/packed';
import { elementsTouching } from '../state/live/point-filter';
import type { ValueName } from '../studies/pool/job';
import type { RealtimeResult } from './study-status';

/** These are told by the field, and not estimated. */
const POSITIONS = new Set(['closed', 'fromClosed', 'toClosed', 'tap']);

function placesAt(buses: ReadonlySet<string>, names: readonly ValueName[], network: Network): Set<number> {
  const ids = elementsTouching(network, buses);
  return new Set(names.flatMap(([element, quantity], k) => (ids.has(element) && !POSITIONS.has(quantity) ? [k] : [])));
}

/** Marks the values of the buses in doubt, and of all that stands on them or ends at them. */
export function withDoubtfulValues(estimate: RealtimeResult, network: Network): RealtimeResult {
  const { summary, body, values } = estimate;
  if (!summary.busesInDoubt || values.names.length === 0) return estimate;
  const { doubts } = unpack(body as Packed<EstimateResult>);
  const buses = new Set(doubts.flatMap((doubt) => doubt.buses));
  return { ...estimate, values: { ...values, doubtful: placesAt(buses, values.names, network) } };
}
