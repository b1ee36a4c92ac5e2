// The load flow with the transfer λ as one more unknown. A step is predicted along the tangent of the curve, and
// corrected by Newton's method with one variable held: a voltage near the nose, where λ cannot be.
import { Journal } from '../contingency/in-place/journal';
import { PlantLimits } from '../contingency/in-place/plant-limits';
import { Regulation } from '../contingency/in-place/regulation';
import type { ControlName } from '../flow/controls';
import type { FlowEquations } from '../flow/equations';
import { type Jacobian, jacobianOf } from '../flow/jacobian';
import { takeLimitedStep } from '../flow/methods/newton';

const TOLERANCE_PU = 1e-8;
const MOST_ITERATIONS = 8;
const MOST_ROUNDS = 30;
/** A full step changes no angle, no ln V and no share of the base power by more than these. */
const [ANGLE_STEP, MAGNITUDE_STEP, TRANSFER_STEP] = [0.2, 0.02, 0.1];
/** A voltage is the variable held once it moves by this share of its full step. */
const LEADING_SHARE = 0.25;
/** In place of an index among the (θ, ln V) pairs. */
const TRANSFER = -1;

/** A full step along the curve, and the variable that leads it. */
export interface Tangent {
  pairs: Float64Array;
  transfer: number;
  lead: number;
}

const leadOf = ({ pairs, transfer }: Omit<Tangent, 'lead'>, lead: number) =>
  lead === TRANSFER ? transfer : pairs[lead];

/** The index of the largest of the angles (0) or the magnitudes (1). */
function largestOf(pairs: Float64Array, part: number): number {
  let largest = part;
  for (let at = part; at < pairs.length; at += 2) if (Math.abs(pairs[at]) > Math.abs(pairs[largest])) largest = at;
  return largest;
}

export class Continuation {
  /** In pu. */
  transfer = 0;
  private readonly jacobian: Jacobian;
  private readonly response: Float64Array;
  private readonly regulation: Regulation;
  private readonly limits?: PlantLimits;

  /** `equations` hold the solved base case, at which the growing loads draw `basePu`. */
  constructor(
    readonly equations: FlowEquations,
    private readonly direction: Float64Array,
    private readonly basePu: number,
    controls: readonly ControlName[],
  ) {
    this.jacobian = jacobianOf(equations);
    this.response = this.jacobian.lu.vector();
    this.regulation = new Regulation(equations, controls);
    const isRemote = this.regulation.names.includes('remote-voltage');
    if (controls.includes('q-limits')) this.limits = new PlantLimits(equations, new Journal(), isRemote);
  }

  /** Returns the way back to the present point. */
  checkpoint(): () => void {
    const { equations, transfer } = this;
    const { vm, va, free, scheduled, ybus, shuntMvar } = equations;
    const saved = [vm, va, free, scheduled, ybus.diagonal].map((values) => [values, values.slice()]);
    const shunts = [...shuntMvar];
    const restoreLimits = this.limits?.checkpoint();
    return () => {
      for (const [values, then] of saved) values.set(then);
      shuntMvar.clear();
      for (const [shunt, bMvar] of shunts) shuntMvar.set(shunt, bMvar);
      restoreLimits?.();
      this.transfer = transfer;
    };
  }

  /** At the present point, onwards in the sense in which the step `before` moved its lead. */
  tangent(before?: Tangent): Tangent | undefined {
    if (!this.jacobian.factor()) return undefined;
    const pairs = this.solveResponse();
    const [angle, magnitude] = [largestOf(pairs, 0), largestOf(pairs, 1)];
    const byAngle = Math.abs(pairs[angle]) / ANGLE_STEP;
    const byMagnitude = Math.abs(pairs[magnitude]) / MAGNITUDE_STEP;
    const byTransfer = 1 / (TRANSFER_STEP * (this.basePu + this.transfer));
    const rate = Math.max(byAngle, byMagnitude, byTransfer);
    const isBack = before && leadOf(before, before.lead) * leadOf({ pairs, transfer: 1 }, before.lead) < 0;
    const transfer = (isBack ? -1 : 1) / rate;
    const otherLead = byAngle > byTransfer ? angle : TRANSFER;
    const lead = byMagnitude >= LEADING_SHARE * rate ? magnitude : otherLead;
    return { pairs: pairs.map((value) => value * transfer), transfer, lead };
  }

  /** Goes a share of a full step. False if no solution is found there. */
  advance({ pairs, transfer, lead }: Tangent, share: number): boolean {
    this.response.set(pairs.map((value) => value * share));
    this.move(this.response, transfer * share);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      // A plant that has taken its voltage back leaves nothing to hold there.
      if (!this.correct(lead === TRANSFER || this.equations.free[lead] === 0 ? TRANSFER : lead)) return false;
      if (!this.limits?.check(0).length) return true;
    }
    return false;
  }

  /** Lets remote regulators and compensators settle at the present transfer. False if the solution is lost. */
  regulate(): boolean {
    const loops = this.regulation.loops();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (!loops.some((loop) => loop.check()) && !this.limits?.check(0).length) return true;
      if (!this.correct(TRANSFER)) return false;
    }
    return false;
  }

  /** J·dx = mismatch + direction·dλ, with dλ such that the variable `held` stays. */
  private correct(held: number): boolean {
    const { jacobian } = this;
    const step = this.equations.mismatch;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const mismatch = jacobian.evaluate();
      if (mismatch < TOLERANCE_PU) return true;
      if (!Number.isFinite(mismatch) || !jacobian.lu.factorAndSolve(step, () => jacobian.evaluate())) return false;
      const transfer = held === TRANSFER ? 0 : -step[held] / this.solveResponse()[held];
      if (transfer !== 0) for (let at = 0; at < step.length; at++) step[at] += transfer * this.response[at];
      this.move(step, transfer);
    }
    return false;
  }

  /** dx/dλ, from the present factors. */
  private solveResponse(): Float64Array {
    const { response, direction } = this;
    for (let at = 0; at < response.length; at++) response[at] = direction[at] * this.equations.free[at];
    this.jacobian.lu.solve(response);
    return response;
  }

  private move(pairs: Float64Array, transfer: number): void {
    const { scheduled } = this.equations;
    takeLimitedStep(this.equations, pairs);
    for (let at = 0; at < scheduled.length; at++) scheduled[at] += transfer * this.direction[at];
    this.transfer += transfer;
  }
}
