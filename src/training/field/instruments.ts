// What a well-metered grid has in each substation, before anything is given an address.
import { indexById } from '../../engine/network/elements';
import type { Bus, Network } from '../../engine/network/network';
import { tapRange } from '../../engine/network/taps';
import type { Point } from '../../telemetry/point';

export type Instrument = Pick<Point, 'element' | 'end' | 'quantity' | 'accuracy' | 'min' | 'max'>;

const VOLTAGE_ACCURACY_PU = 0.002;
const FREQUENCY_ACCURACY_HZ = 0.002;
/** Of a power meter's range. */
const POWER_ACCURACY = 0.003;
/** Meters' ranges, in average loads. Cases often write a huge rating for "none". */
const RANGES = { least: 0.5, unrated: 4, most: 20 };

const twoFigures = (value: number) => Number(value.toPrecision(2));

class Survey {
  readonly sites = new Map<string, Instrument[]>();

  private readonly averageMva: number;
  private readonly busIndex: ReadonlyMap<string, number>;

  constructor(private readonly network: Network) {
    const total = network.loads.reduce((sum, { pMw, qMvar }) => sum + Math.hypot(pMw, qMvar), 0);
    this.averageMva = total > 0 ? total / network.loads.length : network.baseMva;
    this.busIndex = indexById(network.buses);
  }

  /** The star point of a three-winding transformer is out of reach. */
  add(busId: string, ...instruments: Instrument[]): void {
    const { id, kind, substation = id } = this.bus(busId);
    if (kind === 'star') return;
    const site = this.sites.get(substation) ?? [];
    site.push(...instruments);
    this.sites.set(substation, site);
  }

  /** A breaker, and the power through it. */
  addBay(busId: string, place: Pick<Instrument, 'element' | 'end'>, ratedMva: number | undefined): void {
    this.add(busId, { ...place, quantity: 'status' }, ...this.powerMeters(place, ratedMva));
  }

  powerMeters(place: Pick<Instrument, 'element' | 'end'>, ratedMva: number | undefined): Instrument[] {
    const loads = ratedMva === undefined ? RANGES.unrated : ratedMva / this.averageMva;
    const accuracy = twoFigures(
      POWER_ACCURACY * this.averageMva * Math.min(RANGES.most, Math.max(RANGES.least, loads)),
    );
    return [
      { ...place, quantity: 'mw', accuracy },
      { ...place, quantity: 'mvar', accuracy },
    ];
  }

  private bus(id: string): Bus {
    return this.network.buses[this.busIndex.get(id) ?? -1];
  }
}

function voltmeter({ id: element, baseKv }: Bus): Instrument {
  return baseKv > 0
    ? { element, quantity: 'voltage-kv', accuracy: twoFigures(VOLTAGE_ACCURACY_PU * baseKv) }
    : { element, quantity: 'voltage-pu', accuracy: VOLTAGE_ACCURACY_PU };
}

function surveyBranches(survey: Survey, { branches, switches, dcLines }: Network): void {
  for (const branch of branches) {
    const element = branch.id;
    survey.addBay(branch.from, { element, end: 'from' }, branch.ratingMva);
    survey.addBay(branch.to, { element, end: 'to' }, branch.ratingMva);
    if (tapRange(branch)) survey.add(branch.from, { element, quantity: 'tap' });
  }
  for (const { id: element, from } of switches) survey.add(from, { element, quantity: 'status' });
  for (const line of dcLines) {
    const element = line.id;
    survey.add(line.from, { element, quantity: 'status' });
    for (const end of ['from', 'to'] as const)
      survey.add(line[end], ...survey.powerMeters({ element, end }, Math.abs(line.pFromMw)));
  }
}

function surveyInjections(survey: Survey, { generators, loads, shunts }: Network): void {
  for (const { id: element, bus, minMw: min = 0, maxMw: max } of generators) {
    survey.addBay(bus, { element }, max || undefined);
    if (max !== undefined && max > min) survey.add(bus, { element, quantity: 'set-mw', min, max });
  }
  for (const element of new Set(generators.map(({ bus }) => bus))) {
    survey.add(element, { element, quantity: 'frequency-hz', accuracy: FREQUENCY_ACCURACY_HZ });
  }
  for (const { id: element, bus, pMw, qMvar } of loads) survey.addBay(bus, { element }, 2 * Math.hypot(pMw, qMvar));
  for (const { id: element, bus, switched, compensator } of shunts) {
    survey.add(bus, { element, quantity: 'status' });
    if (switched ?? compensator) survey.add(bus, { element, quantity: 'shunt-mvar' });
  }
}

/** By substation, or by bus where a bus is in none. */
export function surveyInstruments(network: Network): Map<string, Instrument[]> {
  const survey = new Survey(network);
  for (const bus of network.buses) if (bus.kind !== 'junction') survey.add(bus.id, voltmeter(bus));
  surveyBranches(survey, network);
  surveyInjections(survey, network);
  return survey.sites;
}
