import { InputError, quoted, suggestion } from '../errors';
import type { Circuit } from './circuit';
import type { Probe } from './component';
import type { EmtResult } from './result';
import { SimulationFailure } from './solver/simulation';

const MOST_SAMPLES = 2e7;
/** No voltage or current of a real circuit comes near this. */
const DIVERGED = 1e30;

/** A name takes in all that is named under it: `line` has `line.from.1`. */
function chooseProbes(probes: Probe[], names: string[] | undefined): Probe[] {
  if (!names) return probes;
  const isUnder = ({ id }: Probe, name: string) => id === name || id.startsWith(`${name}.`);
  const missing = names.find((name) => !probes.some((probe) => isUnder(probe, name)));
  if (missing !== undefined) {
    const known = probes.map(({ id }) => id);
    throw new InputError(`record: there is no node or element ${quoted(missing)}.${suggestion(missing, known)}`);
  }
  return probes.filter((probe) => names.some((name) => isUnder(probe, name)));
}

export const instantOf = (step: number, stepS: number): number => Number((step * stepS).toPrecision(14));

export class Recorder {
  private readonly channels: { probe: Probe; values: Float64Array; peak: number; peakStep: number }[];
  private count = 0;

  constructor(
    probes: Probe[],
    private readonly circuit: Pick<Circuit, 'stepS' | 'recordEvery' | 'record'>,
    steps: number,
  ) {
    const chosen = chooseProbes(probes, circuit.record);
    const length = Math.floor(steps / circuit.recordEvery) + 1;
    if (length * (chosen.length + 1) > MOST_SAMPLES) {
      throw new InputError(
        `${chosen.length} waveforms of ${length} samples are too many to keep. Name fewer in record, or raise recordEvery.`,
      );
    }
    this.channels = chosen.map((probe) => ({ probe, values: new Float64Array(length), peak: 0, peakStep: 0 }));
  }

  take(x: Float64Array, step: number): void {
    const isKept = step % this.circuit.recordEvery === 0;
    for (const channel of this.channels) {
      const value = channel.probe.read(x);
      if (!(Math.abs(value) <= Math.abs(channel.peak))) {
        if (!(Math.abs(value) < DIVERGED)) throw this.divergence(channel.probe, step);
        channel.peak = value;
        channel.peakStep = step;
      }
      if (isKept) channel.values[this.count] = value;
    }
    if (isKept) this.count++;
  }

  waveforms(): Pick<EmtResult, 'timeS' | 'nodes' | 'currents' | 'signals'> {
    const { stepS, recordEvery } = this.circuit;
    const all = this.channels.map(({ probe: { id, unit }, values, peak, peakStep }) => {
      return {
        id,
        unit,
        peak,
        peakAtS: instantOf(peakStep, stepS),
        values: Array.from(values.subarray(0, this.count)),
      };
    });
    const inUnit = (wanted: string) => all.filter(({ unit }) => unit === wanted);
    return {
      timeS: Array.from({ length: this.count }, (_, k) => instantOf(k * recordEvery, stepS)),
      nodes: inUnit('V').map(({ id, peak, peakAtS, values }) => ({ id, peakVolts: peak, peakAtS, volts: values })),
      currents: inUnit('A').map(({ id, peak, peakAtS, values }) => ({ id, peakAmps: peak, peakAtS, amps: values })),
      signals: all.filter(({ unit }) => unit !== 'V' && unit !== 'A'),
    };
  }

  private divergence({ id }: Probe, step: number): SimulationFailure {
    return new SimulationFailure(
      `${quoted(id)} grows without bound by ${instantOf(step, this.circuit.stepS)} s. ` +
        'Look for a negative resistance or inductance, or shorten the step.',
    );
  }
}
