// One source of one point: raw readings in, an engineering value and its quality out.
import type { Doubt } from './driver';
import { isStatus, type Point, type Source } from './point';

/** A device whose clock is further ahead than this gives no usable time. */
const MAX_CLOCK_LEAD_MS = 60_000;
/** After so many late readings in a row, each later than the one before, the device's clock has been set back. */
const LATE_RUN = 3;
/** A reading that is later than this was not overtaken in transit. */
const MAX_TRANSIT_MS = 2000;

const doubt = (quality: Doubt['quality'], reason: string): Doubt => ({ quality, reason });
const NO_VALUE = doubt('stale', 'no value has arrived');
const IN_TRANSIT = doubt('suspect', 'the breaker is between positions (00)');
const CONTRADICTORY = doubt('bad', 'the breaker reports both open and closed (11)');

export class Signal {
  value: number | null = null;
  sourceTime = 0;
  arrivalTime = 0;
  /** Left out, the value is good. */
  doubt: Doubt | undefined = NO_VALUE;

  private heardAt = 0;
  private changedAt = 0;
  private deviceTime = -Infinity;
  private lateTime = -Infinity;
  private lateRun = 0;
  private frozen: Doubt | undefined;

  constructor(
    private readonly point: Point,
    private readonly source: Source,
    readonly staleS: number,
  ) {}

  /** Takes a reading, unless it is late or a duplicate. `clock` is monotonic, and `now` the time of day. */
  read(raw: number, deviceTime: number | undefined, given: Doubt | undefined, now: number, clock: number): boolean {
    const time = deviceTime !== undefined && deviceTime <= now + MAX_CLOCK_LEAD_MS ? deviceTime : undefined;
    const meaning = this.interpret(raw);
    if (time !== undefined && this.isOldNews(time, meaning, given)) return false;
    this.deviceTime = time ?? -Infinity;
    this.lateRun = 0;
    this.heardAt = clock;
    this.arrivalTime = now;
    if (typeof meaning !== 'number') {
      this.doubt = meaning;
      return true;
    }
    if (meaning !== this.value) {
      this.changedAt = clock;
      this.frozen = undefined;
    }
    this.value = meaning;
    this.sourceTime = time ?? now;
    this.doubt = this.rangeDoubt(meaning) ?? given ?? this.frozen;
    return true;
  }

  /** Keeps the last value. Whatever comes next is news, because a device that restarts may have another clock. */
  fail(why: Doubt, now: number): void {
    this.doubt = why;
    this.arrivalTime = now;
    this.deviceTime = -Infinity;
  }

  /** Looks for silence and for a frozen meter. Says whether the quality changed. */
  age(reportsByException: boolean, now: number, clock: number): boolean {
    if (this.doubt && this.doubt.quality !== 'suspect') return false;
    if (!reportsByException && clock - this.heardAt > this.staleS * 1000) {
      this.doubt = doubt('stale', `nothing new for ${this.staleS} s`);
    } else if (!this.doubt && this.standsStill(clock)) {
      this.doubt = this.frozen = doubt('suspect', `frozen: the same value for ${this.point.frozenS ?? 0} s`);
    } else {
      return false;
    }
    this.arrivalTime = now;
    return true;
  }

  /** Equipment that is switched off reads zero for as long as it likes. */
  private standsStill(clock: number): boolean {
    const { frozenS } = this.point;
    return frozenS !== undefined && this.value !== 0 && clock - this.changedAt > frozenS * 1000;
  }

  private isOldNews(time: number, meaning: number | Doubt, given: Doubt | undefined): boolean {
    if (time > this.deviceTime) return false;
    // A coarse clock gives two changes one time, and a device may change its mind about the quality.
    if (time === this.deviceTime) return meaning === this.value && !given && (!this.doubt || this.isSilent());
    this.lateRun = this.lateRun > 0 && time > this.lateTime ? this.lateRun + 1 : 1;
    this.lateTime = time;
    if (this.lateRun >= LATE_RUN) return false;
    if (meaning !== this.value && this.deviceTime - time > MAX_TRANSIT_MS) {
      this.doubt ??= doubt('suspect', "a different value came with an earlier time; check the device's clock");
    }
    return true;
  }

  private isSilent(): boolean {
    return this.doubt?.reason.startsWith('nothing new') ?? false;
  }

  private interpret(raw: number): number | Doubt {
    const { quantity } = this.point;
    const { scale, offset, sign } = this.source;
    if (isStatus(quantity)) {
      const isClosed = quantity === 'status' ? singleBit(raw) : doubleBit(raw);
      return typeof isClosed === 'boolean' ? Number(isClosed === sign > 0) : isClosed;
    }
    const value = sign * (raw * scale + offset) + 0;
    if (!Number.isFinite(value)) return doubt('bad', `the device sent ${raw}`);
    return quantity === 'tap' ? Math.round(value) : value;
  }

  private rangeDoubt(value: number): Doubt | undefined {
    const { min, max } = this.point;
    if (min !== undefined && value < min) return doubt('bad', `out of range: below ${min}`);
    if (max !== undefined && value > max) return doubt('bad', `out of range: above ${max}`);
    return undefined;
  }
}

function singleBit(raw: number): boolean | Doubt {
  return raw === 0 || raw === 1 ? raw === 1 : doubt('bad', `a status is 0 or 1, not ${raw}`);
}

/** As in IEC 60870-5 and IEC 61850: 0 in transit, 1 open, 2 closed, 3 faulty. */
function doubleBit(raw: number): boolean | Doubt {
  if (raw === 1 || raw === 2) return raw === 2;
  if (raw === 0) return IN_TRANSIT;
  return raw === 3 ? CONTRADICTORY : doubt('bad', `a two-bit status is 0 to 3, not ${raw}`);
}
