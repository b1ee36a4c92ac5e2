import { InputError, quoted } from '../errors';
import { Complex } from '../linear/complex';
import { diagonal } from '../lines/matrix';
import { type Element, phasesOf, type Terminal } from '../three-phase/model';
import type { PhaseSolution } from '../three-phase/newton';
import { NodalSystem } from '../three-phase/nodal-system';
import { NEGLIGIBLE } from '../three-phase/report';
import { Spectra } from './distortion';
import { currentLimits, voltageLimits } from './ieee519';
import type { CouplingPoint, HarmonicsOptions } from './options';
import { impedancesAt, probeAt } from './passive-network';
import type { HarmonicsResult, PhaseSpectrum, Violation } from './result';

const ALWAYS_SHOWN: Element['kind'][] = ['source', 'shunt'];

/** Loads and banks add nothing to a fault current. Only a trace of each is left, which keeps a star point defined. */
function inFault(element: Element): Element {
  if (!['load', 'shunt', 'compensator'].includes(element.kind)) return element;
  const trace = diagonal(element.nodes.map(() => new Complex(1e-12, 0)));
  return { ...element, nonlinear: undefined, admittance: () => trace };
}

class HarmonicReport {
  readonly spectra: Spectra;
  readonly violations: Violation[] = [];
  private faultImpedances?: ReturnType<typeof impedancesAt>;

  constructor(private readonly solution: PhaseSolution) {
    this.spectra = new Spectra(solution.orders);
  }

  buses(): HarmonicsResult['buses'] {
    const { spectra } = this;
    const { model, voltages } = this.solution;
    return [...model.buses.values()].map((bus) => {
      const { id, baseKv } = bus;
      const phases = phasesOf(bus).map(([phase, node]) =>
        spectra.of(
          phase,
          voltages.map((atOrder) => atOrder[node]),
        ),
      );
      const limits = baseKv > 0 ? voltageLimits(baseKv) : undefined;
      const subject = { quantity: 'voltage', element: id } as const;
      if (limits)
        this.violations.push(...spectra.violations(subject, phases, limits, (phase) => spectra.fundamental(phase)));
      const thdPct = Math.max(...phases.map((phase) => phase.thdPct ?? 0));
      return { id, baseKv, thdPct, limitPct: limits?.total ?? null, phases };
    });
  }

  currents(index: number): HarmonicsResult['currents'] {
    const { model } = this.solution;
    const { id, kind, terminals } = model.elements[index];
    return terminals.map((terminal) => {
      const baseA = terminal.bus.baseKv > 0 ? model.baseAmperes(terminal.bus) : null;
      return { id, kind, bus: terminal.bus.id, baseA, phases: this.wireSpectra(index, terminal) };
    });
  }

  /** Nothing where no demand current is known or flows. */
  couplingPoint({ element, bus: busId, demandA }: CouplingPoint): HarmonicsResult['couplingPoints'] {
    const { spectra } = this;
    const { model } = this.solution;
    const index = model.elementIndex(element);
    const terminal = model.elements[index].terminals.find(({ bus }) => (busId ?? bus.id) === bus.id);
    if (!terminal) throw new InputError(`element ${quoted(element)} does not end on bus ${quoted(busId ?? '')}.`);
    const { bus } = terminal;
    const phases = this.wireSpectra(index, terminal).filter(({ phase }) => phase !== 'n');
    const present = Math.max(...phases.map((phase) => spectra.fundamental(phase)));
    const demandPu = demandA === undefined ? present : demandA / model.baseAmperes(bus);
    if (demandPu < NEGLIGIBLE || bus.phases.size === 0) return [];

    const shortCircuitRatio = this.faultCurrent(terminal) / demandPu;
    const limits = bus.baseKv > 0 ? currentLimits(bus.baseKv, shortCircuitRatio) : undefined;
    if (limits)
      this.violations.push(...spectra.violations({ quantity: 'current', element }, phases, limits, () => demandPu));
    const tddPct = (100 * Math.max(...phases.map((phase) => spectra.limitedTotal(phase)))) / demandPu;
    return [{ element, bus: bus.id, demandPu, shortCircuitRatio, tddPct, limitPct: limits?.total ?? null }];
  }

  private wireSpectra(index: number, { wires, first }: Terminal): PhaseSpectrum[] {
    const currents = this.solution.currents[index];
    return wires.map((wire, k) =>
      this.spectra.of(
        wire,
        currents.map((atOrder) => atOrder[first + k]),
      ),
    );
  }

  /** At 1 pu, without loads or shunts: of three phases, or of the first where the bus has fewer. */
  private faultCurrent({ bus, wires }: Terminal): number {
    const { model } = this.solution;
    this.faultImpedances ??= impedancesAt(new NodalSystem(model), model.elements.map(inFault), 1);
    const probe = probeAt(bus, bus.phases.size === 3 ? 'positive' : wires[0]);
    return 1 / this.faultImpedances(probe, [probe])[0].abs;
  }
}

export function reportHarmonics(solution: PhaseSolution, options: HarmonicsOptions) {
  const { model, iterations } = solution;
  const report = new HarmonicReport(solution);
  const distorting = model.elements.filter(({ emission, nonlinear }) => emission ?? nonlinear);
  const points =
    options.couplingPoints ?? distorting.flatMap(({ id, kind }) => (kind === 'load' ? { element: id } : []));
  const shown = new Set([
    ...[...distorting, ...model.elements.filter(({ kind }) => ALWAYS_SHOWN.includes(kind))].map(({ id }) => id),
    ...points.map(({ element }) => element),
    ...options.elements,
  ]);
  return {
    iterations,
    orders: report.spectra.orders,
    buses: report.buses(),
    currents: [...shown].flatMap((id) => report.currents(model.elementIndex(id))),
    couplingPoints: points.flatMap((point) => report.couplingPoint(point)),
    violations: report.violations.sort((a, b) => b.valuePct / b.limitPct - a.valuePct / a.limitPct),
  };
}
