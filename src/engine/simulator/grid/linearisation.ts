import { BlockLu } from '../../linear/block-lu';
import type { FillPattern } from '../../linear/fill-pattern';

/** The current that leaves each bus, with its derivatives by the voltages and by the island's slip. */
export class Linearisation {
  readonly jacobian: BlockLu;
  /** After `solve`, ΔV = -(mismatch + mismatchBySlip·Δσ). */
  readonly mismatch: Float64Array;
  readonly mismatchBySlip: Float64Array;

  constructor(pattern: FillPattern) {
    this.jacobian = new BlockLu(pattern);
    this.mismatch = this.jacobian.vector();
    this.mismatchBySlip = this.jacobian.vector();
  }

  draw(bus: number, re: number, im: number): void {
    this.mismatch[2 * bus] += re;
    this.mismatch[2 * bus + 1] += im;
  }

  drawBySlip(bus: number, re: number, im: number): void {
    this.mismatchBySlip[2 * bus] += re;
    this.mismatchBySlip[2 * bus + 1] += im;
  }

  addAdmittance(bus: number, g: number, b: number): void {
    this.jacobian.addComplex(4 * bus, g, b);
  }

  /** A current (re, im) that goes with a quantity whose derivatives by the bus's voltage are `byRe` and `byIm`. */
  addProduct(bus: number, re: number, im: number, byRe: number, byIm: number): void {
    const { values } = this.jacobian;
    values[4 * bus] += re * byRe;
    values[4 * bus + 1] += im * byRe;
    values[4 * bus + 2] += re * byIm;
    values[4 * bus + 3] += im * byIm;
  }

  /** False if what `stamp` adds up is singular. */
  solve(stamp: () => void): boolean {
    const isFactored = this.jacobian.factor(() => {
      this.mismatch.fill(0);
      this.mismatchBySlip.fill(0);
      stamp();
    });
    if (!isFactored) return false;
    this.jacobian.solve(this.mismatch);
    this.jacobian.solve(this.mismatchBySlip);
    return true;
  }
}
