/** The quadratic through two points of a saturation curve: S(E)·E = B·(E − A)² above A. It is off if a point is 0. */
export class Saturation {
  private readonly knee: number = 0;
  private readonly gain: number = 0;

  constructor(e1: number, s1: number, e2: number, s2: number) {
    const [root1, root2] = [Math.sqrt(s1 * e1), Math.sqrt(s2 * e2)];
    const slope = (root2 - root1) / (e2 - e1);
    if (!(root1 > 0 && root2 > 0 && slope > 0 && slope < Infinity)) return;
    this.knee = e1 - root1 / slope;
    this.gain = slope * slope;
  }

  /** S(E)·E: the excitation that the iron takes beyond the air-gap line. */
  excess(level: number): number {
    const above = level - this.knee;
    return above > 0 ? this.gain * above * above : 0;
  }

  /** S(E) */
  share(level: number): number {
    return level > 0 ? this.excess(level) / level : 0;
  }
}
