import { NEGATIVE, POSITIVE, SEQUENCES, sum, ZERO } from '../fault/components';
import { type Complex, RADIANS_PER_DEGREE } from '../linear/complex';
import { applied } from '../lines/matrix';
import { type Element, PHASE_NAMES, type PhaseBus, type PhaseModel, phasesOf, type Terminal } from './model';
import type { PhaseSolution } from './newton';
import { EARTH, portVoltage, sequencePort, voltageAt } from './ports';
import type { ThreePhaseResult } from './result';

type ElementReport = ThreePhaseResult['elements'][number];

/** Below this, in per unit, a phasor is round-off: it has no angle, and no unbalance. */
export const NEGLIGIBLE = 1e-7;

export const degreesOf = ({ abs, arg }: Complex): number => (abs < NEGLIGIBLE ? 0 : arg / RADIANS_PER_DEGREE);

/** The magnitudes of the three sequences; nothing without three live phases. */
function sequencesOf(names: readonly string[], phasors: readonly Complex[]): number[] | undefined {
  const places = PHASE_NAMES.map((name) => names.indexOf(name));
  if (places.includes(-1)) return undefined;
  const magnitudes = SEQUENCES.map((sequence) => portVoltage(sequencePort(places, sequence), phasors).abs);
  return magnitudes[POSITIVE] < NEGLIGIBLE ? undefined : magnitudes;
}

const unbalancePct = (sequences: number[] | undefined, sequence: number) =>
  sequences ? (100 * sequences[sequence]) / sequences[POSITIVE] : null;

function lineUnbalancePct(phasors: readonly Complex[]): number {
  const lines = [0, 1, 2].map((k) => phasors[k].minus(phasors[(k + 1) % 3]).abs);
  const mean = (lines[0] + lines[1] + lines[2]) / 3;
  return 100 * Math.max(...lines.map((line) => Math.abs(line / mean - 1)));
}

function reportBus(bus: PhaseBus, voltages: readonly Complex[]): ThreePhaseResult['buses'][number] {
  const { id, baseKv } = bus;
  const wires = phasesOf(bus);
  if (bus.neutral !== EARTH) wires.push(['n', bus.neutral]);
  const [names, phasors] = [wires.map(([phase]) => phase), wires.map(([, node]) => voltages[node])];
  const sequences = sequencesOf(names, phasors);
  return {
    id,
    baseKv,
    phases: phasors.map((voltage, k) => ({
      phase: names[k],
      vmPu: voltage.abs,
      vaDeg: degreesOf(voltage),
      kv: baseKv > 0 ? (voltage.abs * baseKv) / Math.sqrt(3) : null,
    })),
    positivePu: sequences?.[POSITIVE] ?? null,
    unbalancePct: unbalancePct(sequences, NEGATIVE),
    zeroUnbalancePct: unbalancePct(sequences, ZERO),
    lineUnbalancePct: sequences ? lineUnbalancePct(phasors) : null,
  };
}

const megavoltAmperes = ({ baseMva }: PhaseModel, voltages: readonly Complex[], currents: readonly Complex[]) =>
  currents.map((current, k) => voltages[k].times(current.conjugate()).scaled(baseMva / 3));

function reportTerminal(
  model: PhaseModel,
  { bus, wires, first }: Terminal,
  currents: Complex[],
  powers: Complex[],
): ElementReport['terminals'][number] {
  const [own, mva] = [currents, powers].map((values) => values.slice(first, first + wires.length));
  return {
    bus: bus.id,
    pMw: sum(mva).re,
    qMvar: sum(mva).im,
    unbalancePct: unbalancePct(sequencesOf(wires, own), NEGATIVE),
    wires: own.map((current, k) => ({
      phase: wires[k],
      currentPu: current.abs,
      currentA: bus.baseKv > 0 ? current.abs * model.baseAmperes(bus) : null,
      angleDeg: degreesOf(current),
      pMw: mva[k].re,
      qMvar: mva[k].im,
    })),
  };
}

function loadingPct({ terminals }: Element, currents: Complex[]): number | null {
  const shares = terminals.flatMap(({ wires, first, ratedCurrent }) =>
    wires.flatMap((wire, k) => (ratedCurrent && wire !== 'n' ? currents[first + k].abs / ratedCurrent : [])),
  );
  return shares.length > 0 ? 100 * Math.max(...shares) : null;
}

function reportElement(
  model: PhaseModel,
  element: Element,
  voltages: readonly Complex[],
  currents: Complex[],
): ElementReport {
  const { id, kind, nodes, noLoad } = element;
  const own = nodes.map((node) => voltageAt(voltages, node));
  const powers = megavoltAmperes(model, own, currents);
  const terminals = element.terminals.map((terminal) => reportTerminal(model, terminal, currents, powers));
  const report = { id, kind, terminals, loadingPct: loadingPct(element, currents) };
  if (!noLoad) return report;
  const lossMw = sum(powers).re;
  return { ...report, lossMw, loadLossMw: lossMw - sum(megavoltAmperes(model, own, applied(noLoad, own))).re };
}

export function reportPhases({ model, voltages: [voltages], currents, iterations, limited }: PhaseSolution) {
  const elements = model.elements.map((element, k) => reportElement(model, element, voltages, currents[k][0]));
  return {
    iterations,
    lossesMw: elements.reduce((total, { lossMw = 0 }) => total + lossMw, 0),
    buses: [...model.buses.values()].map((bus) => reportBus(bus, voltages)),
    elements,
    limitedUnits: limited,
  };
}
