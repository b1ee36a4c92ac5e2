// The folded line equivalent: each mode is two admittances, Yc·tanh(γl/2) to the sum of its ends' voltages and
// Yc·coth(γl/2) to their difference. It keeps no delay, so the step may be longer than the travel time.
import { Complex } from '../../linear/complex';
import { range } from '../algebra/matrix';
import type { Reading } from '../assembly';
import type { Component, Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { enforcePassivity } from '../fitting/passivity';
import { type Rational, orderOf, realisationOf, valuesAt } from '../fitting/rational';
import { fitToTarget } from '../fitting/vector-fitting';
import { type Port, PortSet, linksOf, portPhasor, stampPortPhasors, stampPorts } from '../solver/ports';
import { acceptFit, bandOf, relativeSamples, transformOf } from './band';
import type { LineModel } from './line-model';
import { addModes } from './modal';
import { type Mode, attenuationOf } from './modes';

/** The band ends after this many resonances, which are sampled evenly. */
const RESONANCES = 3;
const EVEN_SAMPLES = 97;

/** i = d·v + Σ Re(residue·x), with x′ = pole·x + v by the trapezoidal rule. */
class RationalAdmittance implements Component {
  amps = 0;
  private readonly ports: PortSet;
  private readonly siemens: number;
  /** For each pole, as pairs: 1/(1 − pole·dt/2), and its residue. */
  private readonly constants: Float64Array;
  private readonly states: Float64Array;
  private readonly volts = new Float64Array(1);
  private readonly history = new Float64Array(1);

  constructor(
    private readonly port: Port,
    private readonly fit: Rational,
    private readonly halfStepS: number,
  ) {
    const { residues, constant } = realisationOf(fit.poles, fit.coefficients[0]);
    const lags = fit.poles.map((pole) => Complex.ONE.minus(pole.scaled(halfStepS)).inverse());
    this.ports = new PortSet([port]);
    this.siemens = lags.reduce((total, lag, k) => total + halfStepS * lag.times(residues[k]).re, constant);
    this.constants = Float64Array.from(lags.flatMap(({ re, im }, k) => [re, im, residues[k].re, residues[k].im]));
    this.states = new Float64Array(2 * lags.length);
  }

  links(): Link[] {
    return linksOf(this.port);
  }

  stamp(matrix: Stamps): void {
    stampPorts(matrix, this.port, this.port, this.siemens);
  }

  /** x = lag·(2x̂ + v̂·dt/2) − x̂ + lag·v·dt/2; for a half step, x = lag·x̂ + lag·v·dt/2. */
  inject(b: Float64Array, { isHalf }: Step): void {
    const { constants, states } = this;
    const memory = isHalf ? 0 : 1;
    let amps = 0;
    for (let k = 0; k < states.length; k += 2) {
      const re = (1 + memory) * states[k] + memory * this.halfStepS * this.volts[0];
      const im = (1 + memory) * states[k + 1];
      states[k] = constants[2 * k] * re - constants[2 * k + 1] * im - memory * states[k];
      states[k + 1] = constants[2 * k] * im + constants[2 * k + 1] * re - memory * states[k + 1];
      amps += constants[2 * k + 2] * states[k] - constants[2 * k + 3] * states[k + 1];
    }
    this.history[0] = amps;
    this.ports.draw(this.history, b);
  }

  update(x: Float64Array): void {
    const { constants, states, volts } = this;
    this.ports.measure(x, volts);
    this.amps = this.siemens * volts[0] + this.history[0];
    for (let k = 0; k < states.length; k += 2) {
      states[k] += constants[2 * k] * this.halfStepS * volts[0];
      states[k + 1] += constants[2 * k + 1] * this.halfStepS * volts[0];
    }
  }

  stampPhasors(system: PhasorStamps): void {
    stampPortPhasors(system, this.port, this.port, valuesAt(this.fit, system.omega)[0]);
  }

  start(phasors: Phasors): void {
    const voltage = portPhasor(phasors, this.port);
    const s = new Complex(0, phasors.omega);
    this.volts[0] = voltage.re;
    this.amps = valuesAt(this.fit, phasors.omega)[0].times(voltage).re;
    this.fit.poles.forEach((pole, k) => {
      const [forward, backward] = [voltage.over(s.minus(pole)), voltage.conjugate().over(s.conjugate().minus(pole))];
      forward.plus(backward).scaled(0.5).storeAt(this.states, k);
    });
  }
}

/** Yc·(1 ∓ A)/(1 ± A) */
function foldedAdmittance(mode: Mode, sign: number): Complex {
  const echo = attenuationOf(mode, 0, 0).scaled(sign);
  return mode.admittance.times(Complex.ONE.minus(echo)).over(Complex.ONE.plus(echo));
}

const weighted = (port: Port, factor: number): Port => port.map((term) => ({ ...term, weight: factor * term.weight }));

export const addFoldedLine: LineModel = (assembly, site) => {
  const { line } = site;
  const spread = bandOf(line, 0.1, Math.min(1e6, (RESONANCES - 0.25) / transformOf(site).slowestS));
  const top = spread[spread.length - 1];
  const even = range(EVEN_SAMPLES).map((k) => (top * (k + 0.5)) / EVEN_SAMPLES);
  const omegas = [...spread, ...even.filter((omega) => omega > spread[0])].sort((a, b) => a - b);

  return addModes(site, omegas, (mode, [from, to], name) => {
    const [open, shorted] = [1, -1].map((sign) => {
      const samples = relativeSamples(omegas, [mode.map((sample) => foldedAdmittance(sample, sign))]);
      const fit = enforcePassivity(fitToTarget(samples, line.fit), samples);
      acceptFit(
        assembly,
        line,
        `${sign > 0 ? 'open' : 'short'}-circuit admittance, ${name}`,
        orderOf(fit.poles),
        fit.errorPct,
      );
      const port = [...weighted(from, Math.SQRT1_2), ...weighted(to, sign * Math.SQRT1_2)];
      const admittance = new RationalAdmittance(port, fit, assembly.settings.stepS / 2);
      assembly.add(admittance);
      return admittance;
    });
    return [1, -1].map(
      (sign): Reading =>
        () =>
          Math.SQRT1_2 * (open.amps + sign * shorted.amps),
    );
  });
};
