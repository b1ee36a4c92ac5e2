// One operation on one cut, run for any choice of instants.
import type { Reading } from '../emt/assembly';
import type { Probe } from '../emt/component';
import { Recorder, instantOf } from '../emt/recorder';
import { Simulation } from '../emt/solver/simulation';
import { solveSteadyState } from '../emt/solver/steady-state';
import { InputError, quoted } from '../errors';
import { PHASES } from '../fault/components';
import { Complex } from '../linear/complex';
import type { Cut, Place } from './cut';
import type { Equivalent } from './equivalent';
import { passiveCircuit } from './grid-circuit';
import type { SwitchingOptions } from './options';
import { Peak } from './peaks';
import { PHASE_NAMES, type PhaseCircuit, RADIANS_PER_HOUR, crestKa, crestKv } from './phase-circuit';
import { type Programme, type Shot, programmeOf } from './programme';
import type { SwitchingResult } from './result';
import { addSources, heldPlaces } from './sources';
import { BREAKER, FAULT, RESISTOR, addBreakers, addFault, faultSite } from './switchgear';
import { addCore, saturating } from './transformers';

const STEPS_PER_REPORT = 1024;
const MOST_STEPS = 1e7;
/** Below this a side of a breaker is dead. */
const DEAD_PU = 1e-3;

type Waveforms = 'timeS' | 'nodes' | 'currents' | 'signals';
export type Outcome = Required<Pick<SwitchingResult, 'overvoltages' | 'breakerCurrent' | 'acrossBreaker' | 'events'>> &
  Pick<SwitchingResult, 'inrush' | Waveforms>;

const voltagesAt = (circuit: PhaseCircuit, place: Place) =>
  circuit.nodesOf(place).map(
    (node): Reading =>
      (x) =>
        x[node],
  );

const currentsIn = ({ assembly }: PhaseCircuit, id: string) =>
  assembly.probes
    .filter((probe) => probe.id.split('.')[0] === id)
    .map(
      (probe): Reading =>
        (x) =>
          probe.read(x),
    );

function breakerCurrents(circuit: PhaseCircuit): Reading[] {
  const [main, resistor] = [currentsIn(circuit, BREAKER), currentsIn(circuit, RESISTOR)];
  return resistor.length === 0 ? main : PHASES.map((k) => (x) => main[k](x) + resistor[k](x));
}

/** In volts or amperes, to the nearest thousandth, if the base in thousands of them is known. */
function probesOf(id: string, readings: Reading[], unit: string, kiloBase: number | null): Probe[] {
  return readings.map((read, phase) => ({
    id: `${id}.${PHASE_NAMES[phase]}`,
    unit: kiloBase === null ? 'pu' : unit,
    read: kiloBase === null ? read : (x) => Math.round(1e6 * kiloBase * read(x)) / 1e3,
  }));
}

export class Experiment {
  /** The largest difference between the steady state and the load flow. */
  readonly mismatchPu: number;
  private readonly site: ReturnType<typeof faultSite>;
  private readonly held: Set<Place>;
  private readonly wave: { omega: number; radians: number };

  constructor(
    private readonly cut: Cut,
    private readonly equivalent: Equivalent,
    private readonly options: SwitchingOptions,
  ) {
    this.site = faultSite(cut, options);
    this.held = heldPlaces(cut);
    const circuit = this.build({});
    const phasors = solveSteadyState(circuit.assembly);
    const at = (place: Place) => phasors.at(circuit.nodesOf(place)[0]);
    const mismatchAt = (place: Place) =>
      at(place)
        .times(Complex.polar(1, place.clock * RADIANS_PER_HOUR))
        .minus(place.voltage ?? Complex.ZERO).abs;
    this.mismatchPu = Math.max(...cut.buses.map(mismatchAt));

    const [bus, side] = [at(cut.near.bus), at(cut.near.side)];
    if (cut.buses.every(({ voltage }) => voltage?.abs === 0) || Math.max(bus.abs, side.abs) < DEAD_PU) {
      throw new InputError(`both sides of the breaker of ${quoted(cut.breaker.element)} are dead.`);
    }
    this.wave = { omega: circuit.omega, radians: (options.operation === 'energise' ? bus.minus(side) : bus).arg };
  }

  /** `progress` is told the share that is done. */
  run(shot: Shot, progress: (share: number) => void): Outcome {
    const { cut, options } = this;
    const programme = programmeOf(options, shot, this.wave);
    const steps = Math.ceil(programme.endS / options.stepS);
    if (steps > MOST_STEPS) throw new InputError(`the run has over ${MOST_STEPS} steps. Lengthen stepS.`);
    const circuit = this.build(programme);
    const closingS = Math.min(...(programme.closesS ?? []).map((atS) => atS ?? Infinity));
    const [bus, side] = [voltagesAt(circuit, cut.near.bus), voltagesAt(circuit, cut.near.side)];
    const voltages = cut.places.map((place) => new Peak(voltagesAt(circuit, place)));
    const across = new Peak(PHASES.map((k) => (x) => bus[k](x) - side[k](x)));
    const [current, inrush] = [0, closingS].map((fromS) => new Peak(breakerCurrents(circuit), fromS));
    const peaks = [...voltages, across, current, inrush];

    const recordEvery = Math.ceil(steps / (options.samples - 1));
    const recorder = new Recorder(this.probes(circuit), { stepS: options.stepS, recordEvery }, steps);
    const simulation = new Simulation(circuit.assembly);
    for (let step = 0; step <= steps; step++) {
      if (step % STEPS_PER_REPORT === 0) progress(step / steps);
      if (step > 0) simulation.advance();
      recorder.take(simulation.x, step);
      for (const peak of peaks) peak.take(simulation.x, simulation.timeS);
    }

    const ofVoltage = (place: Place, peak: Peak) => ({
      id: place.id,
      ...peak.report(),
      peakKv: peak.times(crestKv(place)),
    });
    const ofCurrent = (peak: Peak) => ({ ...peak.report(), peakKa: peak.times(this.baseKa) });
    return {
      overvoltages: cut.places.map((place, k) => ofVoltage(place, voltages[k])).sort((a, b) => b.peakPu - a.peakPu),
      inrush: programme.closesS && ofCurrent(inrush),
      breakerCurrent: ofCurrent(current),
      acrossBreaker: ofVoltage(cut.near.side, across),
      events: circuit.assembly.events.map(({ element, pole, action, timeS }) => {
        return { device: element, phase: PHASE_NAMES[pole - 1], action, timeS: instantOf(1, timeS) };
      }),
      ...recorder.waveforms(),
    };
  }

  private get baseKa(): number | null {
    return crestKa(this.cut.near.bus, this.cut.network.baseMva);
  }

  private build(programme: Partial<Programme>): PhaseCircuit {
    const { cut, equivalent, options, site } = this;
    const isEnergising = options.operation === 'energise';
    const circuit = passiveCircuit(cut, equivalent, options, site.tapping);
    addSources(circuit, cut, equivalent, this.held, programme.opensS?.[0] ?? undefined);
    for (const [branch, end] of saturating(cut)) {
      addCore(circuit, cut, branch, end, isEnergising && !cut.far?.bus?.voltage?.abs ? options.residualFluxPu : 0);
    }
    addBreakers(circuit, cut, options, programme);
    addFault(circuit, cut, options, site.place, programme);
    circuit.assembly.sealBanks();
    return circuit;
  }

  private probes(circuit: PhaseCircuit): Probe[] {
    const { near, far } = this.cut;
    const places = new Set([near.bus, near.side, far?.side ?? near.side]);
    return [
      ...[...places].flatMap((place) => probesOf(place.id, voltagesAt(circuit, place), 'V', crestKv(place))),
      ...probesOf(BREAKER, breakerCurrents(circuit), 'A', this.baseKa),
      ...probesOf(FAULT, currentsIn(circuit, FAULT), 'A', this.baseKa),
    ];
  }
}
