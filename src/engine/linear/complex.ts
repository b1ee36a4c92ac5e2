/** A complex number, for code that is not a hot loop. */
export class Complex {
  static readonly ZERO = new Complex(0, 0);
  static readonly ONE = new Complex(1, 0);

  constructor(
    readonly re: number,
    readonly im: number,
  ) {}

  static polar(magnitude: number, radians: number): Complex {
    return new Complex(magnitude * Math.cos(radians), magnitude * Math.sin(radians));
  }

  /** The k-th of an array of (re, im) pairs. */
  static at(pairs: ArrayLike<number>, k: number): Complex {
    return new Complex(pairs[2 * k], pairs[2 * k + 1]);
  }

  storeAt(pairs: Float64Array, k: number): void {
    pairs[2 * k] = this.re;
    pairs[2 * k + 1] = this.im;
  }

  addTo(pairs: Float64Array, k: number, times = 1): void {
    pairs[2 * k] += times * this.re;
    pairs[2 * k + 1] += times * this.im;
  }

  get abs(): number {
    return Math.sqrt(this.absSquared);
  }

  get absSquared(): number {
    return this.re * this.re + this.im * this.im;
  }

  get arg(): number {
    return Math.atan2(this.im, this.re);
  }

  plus({ re, im }: Complex): Complex {
    return new Complex(this.re + re, this.im + im);
  }

  minus({ re, im }: Complex): Complex {
    return new Complex(this.re - re, this.im - im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over(divisor: Complex): Complex {
    return this.times(divisor.inverse());
  }

  scaled(factor: number): Complex {
    return new Complex(this.re * factor, this.im * factor);
  }

  inverse(): Complex {
    const scale = 1 / this.absSquared;
    return new Complex(this.re * scale, -this.im * scale);
  }

  conjugate(): Complex {
    return new Complex(this.re, -this.im);
  }
}

export const RADIANS_PER_DEGREE = Math.PI / 180;
