// Masses on a twisting shaft: 2H·p(slip) + D·slip + K·angle = T, and p(angle) = ω0·slip.
import { type Matrix, dot, inverse, matrixOf, sum } from '../algebra/matrix';
import { ElementError } from '../element-data';
import type { MachineData, Mass } from './schema';

/** By mass. Angles are electrical radians ahead of a rotor at synchronous speed. */
export interface ShaftState {
  angles: number[];
  slips: number[];
  /** The torque that is left to accelerate each. */
  surpluses: number[];
}

export interface Torques {
  mechanical: number;
  electrical: number;
}

/** The tridiagonal matrix of something that acts between each mass and the next. */
function chain(masses: Mass[], valueOf: (mass: Mass) => number): Matrix {
  const link = (k: number) => (k >= 0 && k < masses.length - 1 ? valueOf(masses[k]) : 0);
  return matrixOf(masses.length, masses.length, (row, column) => {
    if (row === column) return link(row - 1) + link(row);
    return Math.abs(row - column) === 1 ? -link(Math.min(row, column)) : 0;
  });
}

const diagonal = (values: number[]) => matrixOf(values.length, values.length, (k, j) => (k === j ? values[k] : 0));

function refuseOddShafts({ id, masses }: MachineData): void {
  if (masses.length < 2) return;
  if (masses.filter(({ generator }) => generator).length !== 1) {
    throw new ElementError(id, 'mark just one of its masses as the generator.');
  }
  if (masses.some(({ stiffnessPu }, k) => (stiffnessPu === undefined) !== (k === masses.length - 1))) {
    throw new ElementError(id, 'each mass but the last needs the stiffnessPu of the shaft to the next.');
  }
}

export class Shaft {
  /** Which mass the generator is. */
  readonly generator: number;
  private readonly masses: Mass[];
  private readonly shares: number[];
  private readonly damping: Matrix;
  private readonly stiffness: Matrix;
  /** (2H + h·D + h²·ω0·K)⁻¹, with h half a step. */
  private readonly compliance: Matrix;

  constructor(
    data: MachineData,
    private readonly omega: number,
    private readonly halfStepS: number,
  ) {
    refuseOddShafts(data);
    const { masses } = data;
    const total = masses.reduce((shares, { share }) => shares + share, 0);
    this.masses = masses;
    this.generator = Math.max(
      0,
      masses.findIndex(({ generator }) => generator),
    );
    this.shares = masses.map(({ share }, k) => (total > 0 ? share / total : Number(k === this.generator)));
    const ownDamping = diagonal(masses.map(({ dampingPu }) => dampingPu));
    this.damping = sum(
      ownDamping,
      chain(masses, ({ mutualDampingPu }) => mutualDampingPu),
    );
    this.stiffness = chain(masses, ({ stiffnessPu = 0 }) => stiffnessPu);
    const inertia = diagonal(masses.map(({ inertiaS }) => 2 * inertiaS));
    this.compliance = inverse(sum(sum(inertia, this.damping, halfStepS), this.stiffness, halfStepS ** 2 * omega)) ?? [];
  }

  /** Twisted by the torque that it carries, with the generator's angle at 0. */
  steadyState(torque: number): ShaftState {
    const applied = this.applied({ mechanical: torque, electrical: torque });
    let [carried, angle] = [0, 0];
    const angles = this.masses.map(({ stiffnessPu = Infinity }, k) => {
      const own = angle;
      carried += applied[k];
      angle -= carried / stiffnessPu;
      return own;
    });
    const zeros = angles.map(() => 0);
    return { angles: angles.map((each) => each - angles[this.generator]), slips: zeros, surpluses: zeros };
  }

  /** A whole trapezoidal step, or a half step of backward Euler. */
  advance(before: ShaftState, torques: Torques, isHalf: boolean): ShaftState {
    const { halfStepS, omega, stiffness, damping } = this;
    const past = isHalf ? 0 : halfStepS;
    const applied = this.applied(torques);
    const coasted = before.angles.map((angle, k) => angle + past * omega * before.slips[k]);
    const momenta = this.masses.map(({ inertiaS }, k) => {
      const impulse = past * before.surpluses[k] + halfStepS * (applied[k] - dot(stiffness[k], coasted));
      return 2 * inertiaS * before.slips[k] + impulse;
    });
    const slips = this.compliance.map((row) => dot(row, momenta));
    const angles = coasted.map((angle, k) => angle + halfStepS * omega * slips[k]);
    const surpluses = applied.map((torque, k) => torque - dot(damping[k], slips) - dot(stiffness[k], angles));
    return { angles, slips, surpluses };
  }

  /** In the shaft from a mass to the next. */
  torqueAfter(mass: number, { angles }: ShaftState): number {
    return (this.masses[mass].stiffnessPu ?? 0) * (angles[mass] - angles[mass + 1]);
  }

  private applied({ mechanical, electrical }: Torques): number[] {
    return this.shares.map((share, k) => share * mechanical - (k === this.generator ? electrical : 0));
  }
}
