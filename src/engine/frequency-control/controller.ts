// Load-frequency control: integral action on each zone's control error. The integral is held in the units' set
// points alone. They stay within limits, ramp rates and reach of the true outputs, so nothing can wind up.
import type { Generator, Network } from '../network/network';
import { canHoldIsland } from '../network/topology';
import { clamp } from '../stability/blocks/limits';
import { allocate, type Regulator } from './allocation';
import { controlError, scheduledHz, type Telemetry } from './control-error';
import type { FrequencyControlOptions } from './options';
import type { UnitStatus, ZoneStatus } from './status';
import { findZones, responseMwPerHz, type Zone } from './zones';

/** Shares of a unit's maximum. */
const TYPICAL_RAMP_PER_MIN = 0.05;
const LARGEST_LEAD = 0.15;
const NEAR_MINIMUM = 0.02;
/** A unit that has had no set point for longer may have been moved by its own operators. */
const REMEMBERED_S = 30;

export type Advice = ReadonlyMap<string, { basePointMw: number; participation: number }>;

export interface Command {
  element: string;
  pMw: number;
}

export interface Interval {
  lengthS: number;
  telemetry: Telemetry;
  /** From the dispatch, while it is good. */
  advice?: Advice;
  /** Why no zone may act, if there is a reason. */
  suspension?: string;
}

interface Held {
  setPointMw: number;
  sentMw: number;
  /** For how long its zone has been suspended. */
  idleS: number;
}

export class FrequencyController {
  /** Units that an operator has taken. */
  readonly manual = new Set<string>();
  zones: ZoneStatus[] = [];

  private layout: Zone[] = [];
  private nominalHz = 0;
  private readonly held = new Map<string, Held>();

  constructor(public options: FrequencyControlOptions) {}

  /** After any switching. */
  arrange(network: Network): void {
    this.layout = findZones(network, this.options);
    this.nominalHz = network.frequencyHz;
    const running = new Set(this.layout.flatMap(({ units }) => units.map(({ id }) => id)));
    for (const id of this.held.keys()) if (!running.has(id)) this.held.delete(id);
  }

  /** Control then starts again from the units' outputs. */
  forget(): void {
    this.held.clear();
  }

  /** The set points to send. Confirm each that arrives. */
  run(interval: Interval): Command[] {
    if (this.options.mode === 'off') this.forget();
    this.zones = this.layout.map((zone) => this.control(zone, interval));
    const moves = this.zones
      .flatMap(({ state, units }) => (state === 'controlling' ? units : []))
      .flatMap(({ id }) => {
        const held = this.held.get(id);
        return held ? { element: id, pMw: held.setPointMw, moveMw: Math.abs(held.setPointMw - held.sentMw) } : [];
      });
    return moves
      .filter(({ moveMw }) => moveMw > this.options.leastMoveMw)
      .sort((a, b) => b.moveMw - a.moveMw)
      .slice(0, this.options.mostCommands)
      .map(({ element, pMw }) => ({ element, pMw }));
  }

  confirm({ element, pMw }: Command): void {
    const held = this.held.get(element);
    if (held) held.sentMw = pMw;
  }

  /** It did not arrive, so the unit is where it was. */
  withdraw({ element }: Command): void {
    const held = this.held.get(element);
    if (held) held.setPointMw = held.sentMw;
  }

  private control(zone: Zone, interval: Interval): ZoneStatus {
    const { options, nominalHz } = this;
    const error = controlError(zone, interval.telemetry, nominalHz, options);
    const offHz = (error.frequencyHz ?? nominalHz) - nominalHz;
    const units = zone.units.map((unit) => this.describe(unit, offHz, interval));
    const hasUnits = units.some(({ state }) => state === 'controlled');
    const reason = interval.suspension ?? error.reason ?? (hasUnits ? undefined : 'it has no unit under control');
    const state = options.mode === 'off' ? 'off' : reason === undefined ? 'controlling' : 'suspended';
    const measured = error.reason === undefined ? error : undefined;
    if (state === 'controlling' && measured) this.regulate(zone, units, measured.errorMw, offHz, interval);
    else this.idle(zone, interval);
    return {
      id: zone.id,
      island: zone.island,
      state,
      ...(state === 'suspended' && { reason }),
      frequencyHz: error.frequencyHz ?? null,
      scheduledHz: scheduledHz(zone, nominalHz, options),
      exportMw: measured?.exportMw ?? null,
      scheduledExportMw: zone.scheduledExportMw,
      biasMwPerHz: zone.biasMwPerHz,
      errorMw: measured?.errorMw ?? null,
      units: units.map((unit) => ({ ...unit, setPointMw: this.held.get(unit.id)?.setPointMw ?? null })),
    };
  }

  private idle({ units }: Zone, { lengthS }: Interval): void {
    for (const { id } of units) {
      const held = this.held.get(id);
      if (!held) continue;
      held.idleS += lengthS;
      if (held.idleS > REMEMBERED_S) this.held.delete(id);
    }
  }

  private describe(unit: Generator, offHz: number, { telemetry, advice }: Interval): UnitStatus {
    const { id } = unit;
    const outputMw = telemetry.mw(id) ?? null;
    const state = this.stateOf(unit, outputMw, offHz, telemetry);
    if (state !== 'controlled') this.held.delete(id);
    return { id, state, outputMw, setPointMw: null, basePointMw: advice?.get(id)?.basePointMw ?? null };
  }

  private stateOf(unit: Generator, outputMw: number | null, offHz: number, telemetry: Telemetry): UnitStatus['state'] {
    const range = telemetry.range(unit.id);
    if (!range || unit.fixed || !canHoldIsland(unit)) return 'not-controllable';
    if (this.manual.has(unit.id)) return 'manual';
    if (outputMw === null) return 'no-telemetry';
    const margin = (this.held.has(unit.id) ? LARGEST_LEAD : NEAR_MINIMUM) * range.max;
    const highestMw = Math.max(outputMw, this.impliedSetPoint(unit, outputMw, offHz));
    return highestMw < (unit.minMw ?? range.min) - margin ? 'below-minimum' : 'controlled';
  }

  /** The output less what the governor adds. */
  private impliedSetPoint(unit: Generator, outputMw: number, offHz: number): number {
    return outputMw + responseMwPerHz(unit, this.nominalHz) * offHz;
  }

  private regulate(zone: Zone, units: UnitStatus[], errorMw: number, offHz: number, interval: Interval): void {
    const { deadBandHz, resetS } = this.options;
    const controlled = zone.units.flatMap((unit, k) =>
      units[k].state === 'controlled' ? this.regulator(unit, units[k].outputMw ?? 0, offHz, interval) : [],
    );
    const isInDeadBand = Math.abs(errorMw) <= deadBandHz * zone.biasMwPerHz;
    const setPoints = allocate(controlled, isInDeadBand ? 0 : (-errorMw * interval.lengthS) / resetS);
    controlled.forEach(({ held }, k) => (held.setPointMw = setPoints[k]));
  }

  private regulator(unit: Generator, outputMw: number, offHz: number, interval: Interval): Regulator & { held: Held } {
    const { min = 0, max = 0 } = interval.telemetry.range(unit.id) ?? {};
    const [minMw, maxMw] = [Math.max(min, unit.minMw ?? min), Math.min(max, unit.maxMw ?? max)];
    const impliedMw = this.impliedSetPoint(unit, outputMw, offHz);
    const startMw = clamp(impliedMw, minMw, maxMw);
    const held = { setPointMw: startMw, sentMw: startMw, ...this.held.get(unit.id), idleS: 0 };
    this.held.set(unit.id, held);

    const { setPointMw } = held;
    const rampMw = ((unit.rampMwPerMin ?? TYPICAL_RAMP_PER_MIN * maxMw) * interval.lengthS) / 60;
    const leadMw = LARGEST_LEAD * maxMw;
    const reachable = (mw: number) => clamp(clamp(mw, setPointMw - rampMw, setPointMw + rampMw), minMw, maxMw);
    const advice = interval.advice?.get(unit.id);
    return {
      held,
      setPointMw,
      basePointMw: this.options.mode === 'economic' && advice ? advice.basePointMw : setPointMw,
      participation: advice?.participation ?? 0,
      lowMw: reachable(Math.min(impliedMw, outputMw) - leadMw),
      highMw: reachable(Math.max(impliedMw, outputMw) + leadMw),
      rampMw,
    };
  }
}
