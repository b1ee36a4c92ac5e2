// Compares the readings after an outage with the limits, and with the base case.
import { Arena } from '../linear/arena';
import type { Branch, Bus, Network } from '../network/network';
import type { ContingencyOptions } from './options';
import type { Readings } from './outage-state';
import type { LimitViolation } from './result';

type Settings = Pick<ContingencyOptions, 'voltageDropPu' | 'worseningPct' | 'worseningPu'>;

/** A value this close to its limit is on it, not past it. */
const ON_THE_LIMIT = { MVA: 0.01, MW: 0.01, pu: 1e-5 };

/** One side of one quantity. */
interface Bound extends Pick<LimitViolation, 'kind' | 'element' | 'unit' | 'baseValue'> {
  /** 1 for an upper limit, -1 for a lower one. */
  sense: number;
  normal: number;
  emergency: number;
  /** What a base-case violation must grow by to count against an outage. */
  worsening: number;
}

const LEVELS = ['emergency', 'normal'] as const;

const isPast = ({ sense, unit }: Bound, value: number, limit: number) => sense * (value - limit) > ON_THE_LIMIT[unit];

/** The value past which an outage is charged with a violation of `limit`. */
function threshold(bound: Bound, limit: number): number {
  const { sense, baseValue, worsening, unit } = bound;
  return isPast(bound, baseValue, limit)
    ? baseValue + sense * (worsening + ON_THE_LIMIT[unit])
    : limit + sense * ON_THE_LIMIT[unit];
}

function violationOf(bound: Bound, value: number, level: LimitViolation['level']): LimitViolation {
  const { kind, element, unit, baseValue, sense, [level]: limit } = bound;
  const scale = unit === 'pu' ? limit || 1 : Math.max(Math.abs(limit), 1);
  const excess = (sense * (value - limit)) / scale;
  return { kind, element, value, limit, unit, level, excess, baseValue, isNew: !isPast(bound, baseValue, limit) };
}

/** Either limit stands in for the other, and the emergency limit is never the tighter. */
function withLimits(bound: Omit<Bound, 'normal' | 'emergency'>, normal?: number, emergency = normal): Bound[] {
  if (emergency === undefined) return [];
  normal ??= emergency;
  const { kind, element, unit, baseValue, sense, worsening } = bound;
  const looser = sense * Math.max(sense * normal, sense * emergency);
  return [{ kind, element, unit, baseValue, sense, worsening, normal, emergency: looser }];
}

function branchBounds(branch: Branch, baseValue: number, { worseningPct }: Settings): Bound[] {
  const { id: element, ratingMva, emergencyRatingMva } = branch;
  const worsening = (worseningPct / 100) * (ratingMva ?? emergencyRatingMva ?? 0);
  const bound = { kind: 'overload', element, unit: 'MVA', baseValue, sense: 1, worsening } as const;
  return withLimits(bound, ratingMva, emergencyRatingMva);
}

function busBounds(bus: Bus, baseValue: number, { worseningPu: worsening, voltageDropPu }: Settings): Bound[] {
  if (bus.kind === 'star') return [];
  const side = (kind: Bound['kind'], sense: number) =>
    ({ kind, element: bus.id, unit: 'pu', baseValue, sense, worsening }) as const;
  const hasDropLimit = bus.kind !== 'junction' && baseValue > voltageDropPu;
  return [
    ...withLimits(side('low-voltage', -1), bus.minVmPu, bus.emergencyMinVmPu),
    ...withLimits(side('high-voltage', 1), bus.maxVmPu, bus.emergencyMaxVmPu),
    ...withLimits(side('voltage-drop', -1), hasDropLimit ? baseValue - voltageDropPu : undefined),
  ];
}

function flowgateBounds(gate: Network['flowgates'][number], baseValue: number, { worseningPct }: Settings): Bound[] {
  const side = (sense: number, limit?: number) => {
    const worsening = (worseningPct / 100) * Math.abs(limit ?? 0);
    return withLimits({ kind: 'flowgate', element: gate.id, unit: 'MW', baseValue, sense, worsening }, limit);
  };
  return [...side(-1, gate.minMw), ...side(1, gate.maxMw)];
}

/** The bounds on one list of readings, with the band in which each reading needs no closer look. */
class Watch {
  private readonly arena: Arena;
  private readonly values: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly suspects: Int32Array;

  constructor(private readonly bounds: Bound[][]) {
    const { length } = bounds;
    this.arena = new Arena(28 * length);
    this.values = this.arena.f64(length);
    this.low = this.arena.f64(length).fill(-Infinity);
    this.high = this.arena.f64(length).fill(Infinity);
    this.suspects = this.arena.i32(length);
    for (let k = 0; k < length; k++) {
      for (const bound of bounds[k]) {
        const [normal, emergency] = [threshold(bound, bound.normal), threshold(bound, bound.emergency)];
        if (bound.sense > 0) this.high[k] = Math.min(this.high[k], normal, emergency);
        else this.low[k] = Math.max(this.low[k], normal, emergency);
      }
    }
  }

  baseViolations(): LimitViolation[] {
    return this.bounds.flat().flatMap((bound) => {
      const level = LEVELS.find((each) => isPast(bound, bound.baseValue, bound[each]));
      return level && !isDead(bound, bound.baseValue) ? [violationOf(bound, bound.baseValue, level)] : [];
    });
  }

  addViolations(readings: Float64Array, found: LimitViolation[]): void {
    const { values, low, high, suspects } = this;
    values.set(readings);
    const count = this.arena.kernels.monitorScan(
      values.length,
      values.byteOffset,
      low.byteOffset,
      high.byteOffset,
      suspects.byteOffset,
    );
    for (let suspect = 0; suspect < count; suspect++) {
      for (let k = suspects[suspect]; k <= suspects[suspect] + 1; k++) {
        if (values[k] < low[k] || values[k] > high[k]) this.judge(k, values[k], found);
      }
    }
  }

  private judge(k: number, value: number, found: LimitViolation[]): void {
    for (const bound of this.bounds[k]) {
      const level = LEVELS.find((each) => bound.sense * (value - threshold(bound, bound[each])) > 0);
      if (level && !isDead(bound, value)) found.push(violationOf(bound, value, level));
    }
  }
}

const isDead = ({ unit }: Bound, value: number) => unit === 'pu' && value === 0;

/** Less than this is within what governors and load damping absorb unnoticed. */
const LEAST_IMBALANCE_MW = 1;

function imbalanceViolation({ bus, mw }: Readings['imbalances'][number]): LimitViolation {
  const [sense, limit] = [Math.sign(mw), Math.sign(mw) * LEAST_IMBALANCE_MW];
  const bound = { kind: 'imbalance', element: bus, unit: 'MW', baseValue: 0, sense, worsening: 0 } as const;
  return violationOf({ ...bound, normal: limit, emergency: limit }, mw, 'emergency');
}

export class Monitor {
  private readonly branches: Watch;
  private readonly buses: Watch;
  private readonly flowgates: Watch;

  constructor({ branches, buses, flowgates }: Network, base: Readings, settings: Settings) {
    this.branches = new Watch(branches.map((branch, k) => branchBounds(branch, base.branchMva[k], settings)));
    this.buses = new Watch(buses.map((bus, k) => busBounds(bus, base.vmPu[k], settings)));
    this.flowgates = new Watch(flowgates.map((gate, k) => flowgateBounds(gate, base.flowgateMw[k], settings)));
  }

  baseViolations(): LimitViolation[] {
    const watches = [this.branches, this.buses, this.flowgates];
    return watches.flatMap((watch) => watch.baseViolations()).sort((a, b) => b.excess - a.excess);
  }

  /** Those that are new, or worse than in the base case. */
  violations({ branchMva, vmPu, flowgateMw, imbalances }: Readings): LimitViolation[] {
    const found = imbalances.filter(({ mw }) => Math.abs(mw) > LEAST_IMBALANCE_MW).map(imbalanceViolation);
    this.branches.addViolations(branchMva, found);
    this.buses.addViolations(vmPu, found);
    this.flowgates.addViolations(flowgateMw, found);
    return found;
  }
}
