// Spectra, and how they stand against limits.
import type { Complex } from '../linear/complex';
import { degreesOf, NEGLIGIBLE } from '../three-phase/report';
import { isLimited, type Limits } from './ieee519';
import type { PhaseSpectrum, Violation } from './result';

/** Words the spectra of a solution, whose orders are not in rising order. */
export class Spectra {
  /** Rising. */
  readonly orders: number[];
  private readonly places: number[];

  constructor(solved: readonly number[]) {
    this.orders = solved.toSorted((a, b) => a - b);
    this.places = this.orders.map((order) => solved.indexOf(order));
  }

  /** THD = √Σ|Xh|² / |X1|, over every order but the fundamental. */
  of(phase: string, phasors: readonly Complex[]): PhaseSpectrum {
    const [fundamental, ...others] = phasors.map(({ abs }) => abs);
    return {
      phase,
      magnitudesPu: this.places.map((place) => phasors[place].abs),
      anglesDeg: this.places.map((place) => degreesOf(phasors[place])),
      rmsPu: Math.hypot(fundamental, ...others),
      thdPct: fundamental < NEGLIGIBLE ? null : (100 * Math.hypot(...others)) / fundamental,
    };
  }

  fundamental({ magnitudesPu }: PhaseSpectrum): number {
    return magnitudesPu[this.orders.indexOf(1)];
  }

  /** The total that IEEE 519 limits: of the whole orders from 2 to 50. */
  limitedTotal({ magnitudesPu }: PhaseSpectrum): number {
    return Math.hypot(...magnitudesPu.filter((_, k) => isLimited(this.orders[k])));
  }

  /** The limits that the worst phase exceeds, in per cent of `base`. */
  violations(
    subject: Pick<Violation, 'quantity' | 'element'>,
    phases: readonly PhaseSpectrum[],
    limits: Limits,
    base: (spectrum: PhaseSpectrum) => number,
  ): Violation[] {
    const check = (order: number | null, limitPct: number | undefined, size: (spectrum: PhaseSpectrum) => number) => {
      const worst = phases
        .filter((spectrum) => base(spectrum) >= NEGLIGIBLE)
        .map((spectrum) => ({ phase: spectrum.phase, valuePct: (100 * size(spectrum)) / base(spectrum) }))
        .sort((a, b) => b.valuePct - a.valuePct)
        .at(0);
      return worst && limitPct !== undefined && worst.valuePct > limitPct
        ? [{ ...subject, ...worst, order, limitPct }]
        : [];
    };
    return [
      ...check(null, limits.total, (spectrum) => this.limitedTotal(spectrum)),
      ...this.orders.flatMap((order, k) =>
        check(order, limits.individual(order), ({ magnitudesPu }) => magnitudesPu[k]),
      ),
    ];
  }
}
