import type { Reading } from '../emt/assembly';
import { instantOf } from '../emt/recorder';
import { PHASE_NAMES } from './phase-circuit';

/** The largest magnitude of three phases. */
export class Peak {
  peakPu = 0;
  private phase = 0;
  private atS = 0;

  constructor(
    readonly readings: Reading[],
    private readonly fromS = 0,
  ) {}

  take(x: Float64Array, timeS: number): void {
    if (timeS < this.fromS) return;
    for (let phase = 0; phase < this.readings.length; phase++) {
      const size = Math.abs(this.readings[phase](x));
      if (size <= this.peakPu) continue;
      this.peakPu = size;
      this.phase = phase;
      this.atS = timeS;
    }
  }

  report() {
    return { peakPu: this.peakPu, phase: PHASE_NAMES[this.phase], atS: instantOf(1, this.atS) };
  }

  /** In the unit of a base, if there is one. */
  times(base: number | null): number | null {
    return base === null ? null : base * this.peakPu;
  }
}
