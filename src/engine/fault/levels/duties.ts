// The current that each breaker may have to interrupt, and the levels at open line ends.
import { OFF } from '../../network/topology';
import type { Circuit } from '../circuit/circuit';
import type { Wiring } from '../circuit/wiring';
import { kiloamperes } from '../components';
import type { Assumptions } from '../equipment/assumptions';
import type { FaultOptions } from '../options';
import { type Duty, type FaultResult, LEVEL_KINDS } from '../result';
import { type BusLevels, levelsOf } from './bus-levels';
import { Neighbourhood } from './neighbourhood';
import type { Group } from './port-equations';
import type { Support } from './support';
import { type Breaker, type Zone, groupsBeyond, zonesOf } from './switchgear';

/** A later case must be worse by more than round-off to be the one that is named. */
const ROUND_OFF = 1 + 1e-6;
/** Short of a resonance, a breaker carries little more than the level of its bus. */
const RESONANT = 1.5;

/** A fault that a breaker must clear: on what it lies, and which terminals feed it through that breaker. */
interface Case {
  breaker: Breaker;
  faultOn: string;
  feeder: Group;
  opened: Group[];
}

type Worst = Pick<Duty, 'kind' | 'faultOn' | 'lastToClear'> & { currentPu: number };

export class DutyCheck {
  /** The model buses round which the impedances are needed. */
  readonly watched: number[];
  private readonly zones: Zone[];

  constructor(
    private readonly wiring: Wiring,
    private readonly options: FaultOptions,
  ) {
    this.zones = zonesOf(wiring);
    const isWatched = ({ bays, couplers }: Zone) =>
      options.lineEnds || [...bays, ...couplers].some(({ breaker }) => this.ratingOf(breaker) !== undefined);
    this.watched = this.zones.filter(isWatched).map(({ bus }) => bus);
  }

  run(
    circuit: Circuit,
    support: Support,
    levels: BusLevels,
    assumptions: Assumptions,
  ): Pick<FaultResult, 'breakers' | 'lineEnds'> {
    const worst = new Map<Breaker, Worst>();
    const lineEnds: FaultResult['lineEnds'] = [];
    for (const [node, zones] of this.zonesByNode(circuit)) {
      const local = zones.flatMap(({ bays }) => bays.map(({ terminal }) => terminal));
      const far = local.flatMap((terminal) => this.farEnd(circuit, terminal));
      const neighbourhood = new Neighbourhood(circuit, support, node, [...new Set([...local, ...far])]);
      for (const zone of zones) {
        for (const each of this.casesOf(circuit, zone, local)) keepWorst(worst, each, neighbourhood);
        if (this.options.lineEnds) lineEnds.push(...this.lineEndsOf(circuit, zone, local, neighbourhood));
      }
    }
    for (const [{ element, bus }, { currentPu }] of worst) {
      if (currentPu > RESONANT * levels.highestPu(bus)) assumptions.note('resonance', element);
    }
    const breakers = [...worst].flatMap(([breaker, duty]) => this.dutyOf(breaker, duty, assumptions));
    return { breakers: breakers.sort((a, b) => b.dutyPct - a.dutyPct), lineEnds };
  }

  private ratingOf(breaker?: Breaker): number | undefined {
    return breaker && (breaker.ratingKa ?? this.options.breakerKa);
  }

  private zonesByNode({ layout }: Circuit): Map<number, Zone[]> {
    const byNode = new Map<number, Zone[]>();
    if (layout.around.size === 0) return byNode;
    for (const zone of this.zones) {
      const node = layout.nodeOfPoint[zone.bus];
      if (layout.around.has(node)) byNode.set(node, [...(byNode.get(node) ?? []), zone]);
    }
    return byNode;
  }

  private farEnd({ layout }: Circuit, terminal: number): number[] {
    return terminal < layout.firstDevice && layout.nodeOfTerminal[terminal ^ 1] !== OFF ? [terminal ^ 1] : [];
  }

  /** Each side of each breaker: with all else closed, and with every other breaker round the fault already open. */
  private casesOf(circuit: Circuit, zone: Zone, local: number[]): Case[] {
    const { buses } = this.wiring.network;
    const beyond = groupsBeyond(zone);
    const own = zone.bays.map(({ terminal }) => [terminal]);
    const feeders = [...own, ...new Set(beyond.values())];
    const onBusbar = (breaker: Breaker, bus: number, feeder: Group): Case[] =>
      [[], feeders.filter((other) => other !== feeder)].map((opened) => ({
        breaker,
        faultOn: buses[bus].id,
        feeder,
        opened,
      }));
    const onElement = (breaker: Breaker, terminal: number): Case[] => {
      const feeder = local.filter((other) => other !== terminal);
      const openings = [[], ...this.farEnd(circuit, terminal).map((far) => [[far]])];
      return openings.map((opened) => ({ breaker, faultOn: breaker.element, feeder, opened }));
    };
    return [
      ...zone.bays.flatMap(({ breaker, terminal }, k) =>
        breaker ? [...onElement(breaker, terminal), ...onBusbar(breaker, breaker.bus, own[k])] : [],
      ),
      ...zone.couplers.flatMap((coupler) => onBusbar(coupler.breaker, coupler.bus, beyond.get(coupler.beyond) ?? [])),
    ].filter(({ breaker }) => this.ratingOf(breaker) !== undefined);
  }

  private lineEndsOf(circuit: Circuit, zone: Zone, local: number[], near: Neighbourhood): FaultResult['lineEnds'] {
    const { buses, baseMva } = this.wiring.network;
    return zone.bays.flatMap(({ terminal, breaker }) => {
      if (!breaker?.end || terminal >= circuit.layout.firstDevice) return [];
      const currents = near.infeed([terminal], [local.filter((other) => other !== terminal)]);
      return { id: breaker.element, openEnd: breaker.end, ...levelsOf(currents, baseMva, buses[breaker.bus].baseKv) };
    });
  }

  private dutyOf(breaker: Breaker, { currentPu, ...fault }: Worst, assumptions: Assumptions): Duty[] {
    const { buses, baseMva } = this.wiring.network;
    const { element, end, bus } = breaker;
    const dutyKa = kiloamperes(currentPu, baseMva, buses[bus].baseKv);
    const ratingKa = this.ratingOf(breaker) ?? Infinity;
    if (dutyKa === null) assumptions.note('noBaseVoltage', element);
    if (dutyKa === null) return [];
    return [{ element, end, bus: buses[bus].id, dutyKa, ratingKa, dutyPct: (100 * dutyKa) / ratingKa, ...fault }];
  }
}

function keepWorst(worst: Map<Breaker, Worst>, { breaker, faultOn, feeder, opened }: Case, near: Neighbourhood): void {
  near.infeed(feeder, opened).forEach((currentPu, kind) => {
    const known = worst.get(breaker);
    if (known && currentPu <= known.currentPu * ROUND_OFF) return;
    worst.set(breaker, { currentPu, kind: LEVEL_KINDS[kind], faultOn, lastToClear: opened.length > 0 });
  });
}
