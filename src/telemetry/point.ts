// What a point is, and what is known of it at one moment.
import type { ElementList } from '../engine/network/elements';
import type { End } from '../engine/network/fields';

/**
 * Power flows into a branch or DC line at `end`, out of a generator, and into a load. A shunt's Mvar is what it
 * produces. At a bus it is generation less load, shunts left out.
 */
const POWER: ElementList[] = ['buses', 'branches', 'generators', 'loads', 'shunts', 'dcLines'];
const BREAKER: ElementList[] = ['branches', 'generators', 'loads', 'shunts', 'switches', 'dcLines'];

interface QuantityRule {
  kind: 'analogue' | 'discrete' | 'set-point';
  unit: string;
  /** What it can be measured on, or sent to. */
  of: readonly ElementList[];
}

export const QUANTITIES = {
  'voltage-kv': { kind: 'analogue', unit: 'kV', of: ['buses'] },
  'voltage-pu': { kind: 'analogue', unit: 'pu', of: ['buses'] },
  'angle-deg': { kind: 'analogue', unit: '°', of: ['buses'] },
  'frequency-hz': { kind: 'analogue', unit: 'Hz', of: ['buses'] },
  mw: { kind: 'analogue', unit: 'MW', of: POWER },
  mvar: { kind: 'analogue', unit: 'Mvar', of: POWER },
  'current-a': { kind: 'analogue', unit: 'A', of: ['branches'] },
  /** Both kinds of status reach a sample as 1 for closed and 0 for open. */
  status: { kind: 'discrete', unit: '', of: BREAKER },
  'double-status': { kind: 'discrete', unit: '', of: BREAKER },
  /** Counted from 1, as in the model. */
  tap: { kind: 'discrete', unit: '', of: ['branches'] },
  /** What is switched in, at 1 pu: the model's `bMvar`. */
  'shunt-mvar': { kind: 'discrete', unit: 'Mvar', of: ['shunts'] },
  'set-mw': { kind: 'set-point', unit: 'MW', of: ['generators'] },
  'set-mvar': { kind: 'set-point', unit: 'Mvar', of: ['generators'] },
  'set-voltage-pu': { kind: 'set-point', unit: 'pu', of: ['generators', 'shunts'] },
  'set-tap': { kind: 'set-point', unit: '', of: ['branches'] },
  /** 1 closes, and 0 opens. */
  'set-status': { kind: 'set-point', unit: '', of: BREAKER },
} as const satisfies Record<string, QuantityRule>;

export type Quantity = keyof typeof QUANTITIES;

export const isSetPoint = (quantity: Quantity): boolean => QUANTITIES[quantity].kind === 'set-point';
export const isStatus = (quantity: Quantity): boolean => quantity === 'status' || quantity === 'double-status';

/** Where a value comes from: value = sign × (raw × scale + offset). A sign of -1 inverts a status. */
export interface Source {
  link: string;
  address: string;
  scale: number;
  offset: number;
  sign: 1 | -1;
}

/** Plain JSON. All numbers but the times are in the quantity's unit. */
export interface Point extends Source {
  id: string;
  element: string;
  /** For the flows, currents and breakers of a branch, and the flows of a DC line. */
  end?: End;
  quantity: Quantity;
  /** A smaller change is not passed on. */
  deadBand: number;
  /** The meter's standard deviation. */
  accuracy?: number;
  /** Left out, the link's. */
  staleS?: number;
  /** A reading that stands still for so long is suspect. */
  frozenS?: number;
  /** A reading outside them is bad, and a set point outside them is refused. */
  min?: number;
  max?: number;
  /** Used while its quality is better than the first's. */
  second?: Source;
  /** Only a set point can be, and it then has both bounds. */
  writable: boolean;
}

export const QUALITIES = ['good', 'stale', 'suspect', 'bad', 'manual'] as const;
export type Quality = (typeof QUALITIES)[number];

/**
 * A change of a point's value or quality; it holds until the next. `good` means still true, however old the times.
 * Set points have no samples.
 */
export interface Sample {
  /** The point's id. */
  point: string;
  /** The last value known, whatever the quality; null when there has been none. */
  value: number | null;
  quality: Quality;
  /** When the device took the value, or else when it arrived. Both times are milliseconds since 1970. */
  sourceTime: number;
  arrivalTime: number;
  /** Why the quality is not good. */
  reason?: string;
}

/** The id of a point that is given none, such as 7-8-1.from.mw */
export function pointId({ element, end, quantity }: Pick<Point, 'element' | 'end' | 'quantity'>): string {
  return end ? `${element}.${end}.${quantity}` : `${element}.${quantity}`;
}
