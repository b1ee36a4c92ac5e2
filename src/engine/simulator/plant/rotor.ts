// A machine's part in Newton's method. Its one unknown, r, is its slip less its island's, σ. Over a step h:
//
//   δ = δ0 + h·ω0 (r + r0)/2                      in a frame that turns with the island
//   F = 2H (σ + r - slip0) - h (Pa + Pa0)/2 = 0   Pa = Pm(σ + r) - Pe - D·ω0·r
//   I = y (E∠δ - V)                               E follows |V| through the regulator
//
// Δr = -(F + Fσ·Δσ + Fv·ΔV)/Fr is put into the bus's equation, which leaves the network's pattern as it is.
import { clamp } from '../../stability/blocks/limits';
import type { Linearisation } from '../grid/linearisation';
import { follow, lagGain, type Step } from './lag';
import { type Machine, STATOR } from './machine';
import { MACHINE, REGULATOR } from './plant-data';
import { shaftPower } from './turbine';

const { re: G, im: B } = STATOR.inverse();
const SLIP_NUDGE = 1e-7;

export class Rotor {
  /** 2H times the rating: its weight in the island's frequency. */
  readonly momentum: number;
  relativeSlip = 0;

  private startRelativeSlip = 0;
  private readonly toSystemBase: number;
  /** F, Fσ and Fv, each over Fr. */
  private readonly reduced = { residual: 0, bySlip: 0, byRe: 0, byIm: 0 };
  private readonly trial = { angle: 0, cos: 0, sin: 0, emf: 0, emfSlope: 0, iRe: 0, iIm: 0, shaft: 0, surplus: 0 };

  constructor(
    readonly machine: Machine,
    readonly bus: number,
    readonly island: number,
    baseMva: number,
    private readonly nominalRadS: number,
  ) {
    this.momentum = 2 * machine.data.inertiaS * machine.data.ratingMva;
    this.toSystemBase = machine.data.ratingMva / baseMva;
  }

  begin(islandSlip: number): void {
    this.startRelativeSlip = this.relativeSlip = this.machine.slip - islandSlip;
  }

  /** How far it turns against its island in a step. */
  swing({ lengthS }: Step): number {
    return (lengthS * this.nominalRadS * (this.relativeSlip + this.startRelativeSlip)) / 2;
  }

  stamp(system: Linearisation, vRe: number, vIm: number, islandSlip: number, step: Step): void {
    const { machine, bus, reduced, toSystemBase: k } = this;
    const { cos, sin, emf, emfSlope, iRe, iIm, shaft, surplus } = this.evaluate(vRe, vIm, islandSlip, step);
    const slip = islandSlip + this.relativeSlip;
    const halfStep = step.lengthS / 2;
    const angleByR = halfStep * this.nominalRadS;
    const emfByV = emfSlope / (Math.sqrt(vRe * vRe + vIm * vIm) || 1);

    // Pe = G·E² - E∠δ · (y·V)
    const [yvRe, yvIm] = [G * vRe - B * vIm, G * vIm + B * vRe];
    const powerByAngle = emf * (sin * yvRe - cos * yvIm);
    const powerByEmf = 2 * G * emf - cos * yvRe - sin * yvIm;
    const shaftBySlip = (shaftPower(machine.turbine, machine.data, slip + SLIP_NUDGE, step) - shaft) / SLIP_NUDGE;
    const inertia = 2 * machine.data.inertiaS;
    const bySlip = inertia - halfStep * shaftBySlip;
    const byR = bySlip + angleByR * (MACHINE.dampingPuPerRadS + halfStep * powerByAngle);
    reduced.residual = (inertia * (slip - machine.slip) - halfStep * (surplus + machine.acceleratingPower)) / byR;
    reduced.bySlip = bySlip / byR;
    reduced.byRe = (halfStep * (powerByEmf * emfByV * vRe - emf * (G * cos + B * sin))) / byR;
    reduced.byIm = (halfStep * (powerByEmf * emfByV * vIm - emf * (G * sin - B * cos))) / byR;

    // The injected current's change with E, and with r.
    const [byEmfRe, byEmfIm] = [k * (G * cos - B * sin), k * (G * sin + B * cos)];
    const [byRRe, byRIm] = [-angleByR * emf * byEmfIm, angleByR * emf * byEmfRe];
    system.draw(bus, byRRe * reduced.residual - k * iRe, byRIm * reduced.residual - k * iIm);
    system.drawBySlip(bus, byRRe * reduced.bySlip, byRIm * reduced.bySlip);
    system.addAdmittance(bus, k * G, k * B);
    system.addProduct(bus, byEmfRe, byEmfIm, -emfByV * vRe, -emfByV * vIm);
    system.addProduct(bus, byRRe, byRIm, reduced.byRe, reduced.byIm);
  }

  /** Once the system is solved, Δr = -(fixedPart + slipPart·Δσ). */
  fixedPart({ mismatch }: Linearisation): number {
    const { residual, byRe, byIm } = this.reduced;
    return residual - byRe * mismatch[2 * this.bus] - byIm * mismatch[2 * this.bus + 1];
  }

  slipPart({ mismatchBySlip }: Linearisation): number {
    const { bySlip, byRe, byIm } = this.reduced;
    return bySlip - byRe * mismatchBySlip[2 * this.bus] - byIm * mismatchBySlip[2 * this.bus + 1];
  }

  /** Stores the end of a step, in which the island's frame has turned by `turn`. */
  finish(vRe: number, vIm: number, islandSlip: number, turn: number, step: Step): void {
    const { machine } = this;
    const { angle, iRe, iIm, surplus } = this.evaluate(vRe, vIm, islandSlip, step);
    machine.angle = (angle + turn) % (2 * Math.PI);
    machine.slip = islandSlip + this.relativeSlip;
    machine.acceleratingPower = surplus;
    machine.pMw = (vRe * iRe + vIm * iIm) * machine.data.ratingMva;
    machine.qMvar = (vIm * iRe - vRe * iIm) * machine.data.ratingMva;
  }

  private evaluate(vRe: number, vIm: number, islandSlip: number, step: Step): Rotor['trial'] {
    const { machine, trial, relativeSlip } = this;
    const { gain, fieldS, ceilingPu } = REGULATOR;
    const order = gain * (machine.referencePu + machine.limiterPu - Math.sqrt(vRe * vRe + vIm * vIm));
    trial.emf = follow(machine.emf, clamp(order, -ceilingPu, ceilingPu), fieldS, step);
    trial.emfSlope = Math.abs(order) < ceilingPu ? -gain * lagGain(fieldS, step) : 0;
    trial.angle = machine.angle + this.swing(step);
    trial.cos = Math.cos(trial.angle);
    trial.sin = Math.sin(trial.angle);
    const [eRe, eIm] = [trial.emf * trial.cos, trial.emf * trial.sin];
    trial.iRe = G * (eRe - vRe) - B * (eIm - vIm);
    trial.iIm = G * (eIm - vIm) + B * (eRe - vRe);
    trial.shaft = shaftPower(machine.turbine, machine.data, islandSlip + relativeSlip, step);
    const damping = MACHINE.dampingPuPerRadS * this.nominalRadS * relativeSlip;
    trial.surplus = trial.shaft - eRe * trial.iRe - eIm * trial.iIm - damping;
    return trial;
  }
}
