// Travelling waves at constant parameters, one scalar line for each mode. With currents into the line,
//   i_k = v_k/Z + I_k,   I_k = −(through·w_m + back·w_k)(t − τ),   w = v/Z + h·i.
import { Complex } from '../../linear/complex';
import { quadraticForm, scaled } from '../algebra/matrix';
import type { Bank, Reading } from '../assembly';
import type { Link, PhasorStamps, Phasors, Stamps, Step } from '../component';
import { addShunt, phaseReadings } from '../elements/branches';
import { type Port, PortSet, linksOf, modalPort, portPhasor, stampPortPhasors, stampPorts } from '../solver/ports';
import { type LineModel, realModes, requireTravelTime } from './line-model';

interface Mode {
  ports: Port[];
  siemens: number;
  h: number;
  through: number;
  back: number;
  /** τ/dt, at least 1. */
  delaySteps: number;
}

const NONE = new Float64Array(0);

/** Self and mutual admittance, from those to equal and to opposite voltages at the two ends. */
function admittancesOf({ siemens, h, through, back, delaySteps }: Mode, radiansPerStep: number): Complex[] {
  const [even, odd] = [back + through, back - through].map((gain) => {
    const echo = Complex.polar(gain, -radiansPerStep * delaySteps);
    return Complex.ONE.minus(echo)
      .over(Complex.ONE.plus(echo.scaled(h)))
      .scaled(siemens / 2);
  });
  return [even.plus(odd), even.minus(odd)];
}

/** Arrays by end hold each mode's two ends side by side. */
class BergeronBank implements Bank {
  private readonly modes: Mode[] = [];
  private ports = new PortSet([]);
  /** For each mode: 1/Z, h, through, back, and the part of a step by which τ passes a whole number. */
  private constants = NONE;
  /** For each mode: where its ring starts and ends in `rings`, and its oldest pair. */
  private cursors = new Int32Array(0);
  /** The I that the waves on their way will give at the two ends. */
  private rings = NONE;
  private volts = NONE;
  private amps = NONE;
  private history = NONE;
  private lastHistory = NONE;

  constructor(private readonly stepS: number) {}

  add(mode: Mode): Reading[] {
    const index = this.modes.push(mode) - 1;
    return [0, 1].map((end) => () => this.amps[2 * index + end]);
  }

  seal(): void {
    const { modes } = this;
    const zeros = () => new Float64Array(2 * modes.length);
    let used = 0;
    this.ports = new PortSet(modes.flatMap(({ ports }) => ports));
    this.constants = Float64Array.from(
      modes.flatMap((mode) => [mode.siemens, mode.h, mode.through, mode.back, mode.delaySteps % 1]),
    );
    this.cursors = Int32Array.from(
      modes.flatMap(({ delaySteps }) => {
        const first = used;
        used += 2 * (Math.floor(delaySteps) + 1);
        return [first, used, first];
      }),
    );
    this.rings = new Float64Array(used);
    [this.volts, this.amps, this.history, this.lastHistory] = [zeros(), zeros(), zeros(), zeros()];
  }

  links(): Link[] {
    return this.modes.flatMap(({ ports }) => ports.flatMap(linksOf));
  }

  stamp(matrix: Stamps): void {
    for (const { ports, siemens } of this.modes) for (const port of ports) stampPorts(matrix, port, port, siemens);
  }

  inject(b: Float64Array, { isMidpoint }: Step): void {
    const { constants, cursors, rings, history, lastHistory } = this;
    if (isMidpoint) lastHistory.set(history);
    for (let mode = 0; mode < this.modes.length; mode++) {
      const fraction = constants[5 * mode + 4];
      const older = cursors[3 * mode + 2];
      const newer = older + 2 === cursors[3 * mode + 1] ? cursors[3 * mode] : older + 2;
      history[2 * mode] = rings[newer] + fraction * (rings[older] - rings[newer]);
      history[2 * mode + 1] = rings[newer + 1] + fraction * (rings[older + 1] - rings[newer + 1]);
    }
    if (isMidpoint) for (let k = 0; k < history.length; k++) history[k] = (history[k] + lastHistory[k]) / 2;
    this.ports.draw(history, b);
  }

  update(x: Float64Array, { isMidpoint }: Step): void {
    if (isMidpoint) return;
    const { constants, volts, amps, history } = this;
    this.ports.measure(x, volts);
    for (let end = 0; end < amps.length; end++) amps[end] = constants[5 * (end >> 1)] * volts[end] + history[end];
    for (let mode = 0; mode < this.modes.length; mode++) this.launch(mode);
  }

  stampPhasors(system: PhasorStamps): void {
    for (const mode of this.modes) {
      const [self, mutual] = admittancesOf(mode, system.omega * this.stepS);
      for (const effect of mode.ports) {
        for (const cause of mode.ports) stampPortPhasors(system, effect, cause, effect === cause ? self : mutual);
      }
    }
  }

  /** Replays the steady state over the last travel time. */
  start(phasors: Phasors): void {
    const radiansPerStep = phasors.omega * this.stepS;
    this.modes.forEach((mode, index) => {
      const [self, mutual] = admittancesOf(mode, radiansPerStep);
      const voltages = mode.ports.map((port) => portPhasor(phasors, port));
      const currents = voltages.map((voltage, end) => self.times(voltage).plus(mutual.times(voltages[1 - end])));
      for (let step = -Math.floor(mode.delaySteps); step <= 0; step++) {
        const turn = Complex.polar(1, radiansPerStep * step);
        for (const end of [0, 1]) {
          const at = 2 * index + end;
          this.volts[at] = voltages[end].times(turn).re;
          this.amps[at] = currents[end].times(turn).re;
          this.history[at] = this.amps[at] - mode.siemens * this.volts[at];
        }
        this.launch(index);
      }
    });
  }

  private launch(mode: number): void {
    const { constants, cursors, rings, volts, amps } = this;
    const siemens = constants[5 * mode];
    const h = constants[5 * mode + 1];
    const through = constants[5 * mode + 2];
    const back = constants[5 * mode + 3];
    const near = siemens * volts[2 * mode] + h * amps[2 * mode];
    const far = siemens * volts[2 * mode + 1] + h * amps[2 * mode + 1];
    const at = cursors[3 * mode + 2];
    rings[at] = -through * far - back * near;
    rings[at + 1] = -through * near - back * far;
    cursors[3 * mode + 2] = at + 2 === cursors[3 * mode + 1] ? cursors[3 * mode] : at + 2;
  }
}

/** R/4 at each end and R/2 in the middle. */
function lumpedLosses(surgeOhms: number, ohms: number) {
  const h = (surgeOhms - ohms / 4) / (surgeOhms + ohms / 4);
  return { siemens: 1 / (surgeOhms + ohms / 4), h, through: (1 + h) / 2, back: (1 - h) / 2 };
}

/** As if G′/C′ = R′/L′: the wave keeps its shape, and falls by exp(−τ·R′/L′). */
function distortionless(surgeOhms: number, ohms: number) {
  return { siemens: 1 / surgeOhms, h: 1, through: Math.exp(-ohms / surgeOhms), back: 0 };
}

export const addBergeronLine: LineModel = (assembly, { line, ends, constantsAt }) => {
  const { stepS } = assembly.settings;
  const constants = constantsAt(2 * Math.PI * (line.frequencyHz ?? assembly.settings.frequencyHz));
  const { modes, elastances } = realModes(line, constants);
  const withLosses = line.losses === 'lumped' ? lumpedLosses : distortionless;
  const readings = modes.map((mode) => {
    const [henries, elastance] = [quadraticForm(constants.henries, mode), quadraticForm(elastances, mode)];
    const travelS = line.lengthKm * Math.sqrt(henries / elastance);
    requireTravelTime(line, travelS, stepS);
    return assembly.bank(BergeronBank).add({
      ports: ends.map((phases) => modalPort(phases, mode)),
      delaySteps: line.roundDelay ? Math.round(travelS / stepS) : Math.max(1, travelS / stepS),
      ...withLosses(Math.sqrt(henries * elastance), line.lengthKm * quadraticForm(constants.ohms, mode)),
    });
  });
  return ends.map((phases, end) => {
    const leakage = addShunt(assembly, phases, scaled(constants.siemens, line.lengthKm / 2), 'siemens');
    const waves = phaseReadings(
      phases.length,
      modes,
      readings.map((pair) => pair[end]),
    );
    return waves.map((read, k) => (x) => read(x) + leakage[k](x));
  });
};
