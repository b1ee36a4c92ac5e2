// The breakers whose other status might explain a cluster of rejected meters, the likeliest first.
import type { ElementRef } from '../network/elements';
import type { End } from '../network/fields';
import type { Network } from '../network/network';
import type { Fit } from './fit';
import type { Measurement } from './measurement';
import type { Switching } from './memory';
import { type Reading, isRejected } from './reading';
import { Surroundings } from './surroundings';
import type { Terminal } from './terminals';

/** One rejected meter is likelier to be wrong than a breaker is. */
const LEAST_CLUSTER = 2;
/** With no sign from the element itself, fewer than this are taken for coincidence. */
const LEAST_CIRCUMSTANTIAL = 4;
const LISTS = ['branches', 'switches', 'generators', 'loads', 'shunts', 'dcLines'] as const;

export interface Candidate {
  readonly switching: Switching;
  /** The rejected meters around it. */
  readonly cluster: readonly Reading[];
  readonly score: number;
}

/** The other status of a breaker, and whether meters of its own bear that out. */
interface Hypothesis extends Omit<Switching, 'element'> {
  readonly isMetered: boolean;
}

/** What the meters on each element say of it, whatever the estimate does. */
class Witnesses {
  private readonly byElement = new Map<string, Measurement[]>();
  private readonly network: Network;

  constructor(
    private readonly fit: Fit,
    private readonly threshold: number,
    readings = fit.readings,
  ) {
    this.network = fit.grid.network;
    for (const { measurement } of readings.map(({ meter }) => meter)) {
      const { element } = measurement;
      if (this.byElement.get(element)?.push(measurement) === undefined) this.byElement.set(element, [measurement]);
    }
  }

  hypothesis({ list, index }: ElementRef): Hypothesis | undefined {
    if (list === 'buses') return undefined;
    if (list === 'branches') return this.ofBranch(index);
    const { id, closed } = this.network[list][index];
    if (!closed) return this.ifBorneOut(true, this.on(id));
    if (list === 'switches') return this.ofClosedSwitch(index);
    // An injector that reads 0 fits the estimate as it is.
    return list === 'shunts' ? this.ifBorneOut(false, this.on(id, 'q')) : undefined;
  }

  /** A unit that is reported closed, but gives neither MW nor Mvar, although it cannot run so low. */
  isIdleUnit(index: number): boolean {
    const { id, minMw = 0 } = this.network.generators[index];
    const [active, reactive] = [this.on(id, 'p'), this.on(id, 'q')];
    if (active.length === 0 || reactive.length === 0 || this.on(id).some(this.isFlowing)) return false;
    return active.every(({ sigma }) => minMw > 2 * this.threshold * sigma);
  }

  private readonly isFlowing = ({ value, sigma }: Pick<Measurement, 'value' | 'sigma'>): boolean =>
    Math.abs(value) > this.threshold * sigma;

  private on(element: string, kind?: Measurement['kind']): Measurement[] {
    return (this.byElement.get(element) ?? []).filter((measurement) => kind === undefined || measurement.kind === kind);
  }

  /** Any flow bears out a closed breaker; an open one needs half of the meters at 0. */
  private ifBorneOut(
    closed: boolean,
    meters: Pick<Measurement, 'value' | 'sigma'>[],
    end?: End,
  ): Hypothesis | undefined {
    const flowing = meters.filter(this.isFlowing).length;
    const isBorneOut = closed ? flowing > 0 : 2 * flowing <= meters.length;
    return isBorneOut || meters.length === 0
      ? { closed, ...(end && { end }), isMetered: meters.length > 0 }
      : undefined;
  }

  private ofBranch(index: number): Hypothesis | undefined {
    const { id, fromClosed, toClosed } = this.network.branches[index];
    const flowingEnds = new Set(this.on(id).flatMap((meter) => (this.isFlowing(meter) ? [meter.end] : [])));
    if (fromClosed && toClosed) {
      // A line that is open at one end still draws its charging at the other.
      const isCharged = flowingEnds.size === 1 && !this.on(id, 'p').some(this.isFlowing);
      const openEnd = flowingEnds.has('from') ? 'to' : 'from';
      return this.ifBorneOut(false, this.on(id, 'p'), isCharged ? openEnd : undefined);
    }
    const isDeadThroughout = fromClosed !== toClosed && flowingEnds.size === 0 && this.on(id).length > 0;
    return this.ifBorneOut(!isDeadThroughout, this.on(id));
  }

  /** The meters on either side of a switch add up to its flow. In a loop of switches its status changes nothing. */
  private ofClosedSwitch(index: number): Hypothesis | undefined {
    const sides = (['from', 'to'] as const).map((end) => this.fit.terminals.behind({ list: 'switches', index }, end));
    if (sides.some((side) => !side?.length)) return undefined;
    const sums = sides.flatMap((side) => this.meteredDraw(side ?? []) ?? []);
    return this.ifBorneOut(false, [...this.on(this.network.switches[index].id, 'p'), ...sums]);
  }

  private meteredDraw(terminals: readonly Terminal[]): Pick<Measurement, 'value' | 'sigma'> | undefined {
    let [value, variance] = [0, 0];
    for (const { list, index, end } of terminals.filter(({ list }) => list !== 'shunts')) {
      const meter = this.on(this.network[list][index].id, 'p').find((meter) => (meter.end ?? end) === end);
      if (!meter) return undefined;
      value += list === 'generators' ? -meter.value : meter.value;
      variance += meter.sigma ** 2;
    }
    return { value, sigma: Math.sqrt(variance) };
  }
}

/** A wrong status upsets both ends of its element, and its own meters most of all. */
function scoreOf(network: Network, element: ElementRef, byEnd: Reading[][], { isMetered }: Hypothesis): number {
  const sizes = byEnd.map((readings) => readings.length);
  const isDisconnector = element.list === 'switches' && network.switches[element.index].kind === 'disconnector';
  return (Math.max(...sizes) + 2 * Math.min(...sizes)) * (isMetered ? 4 : 1) * (isDisconnector ? 0.9 : 1);
}

function isWorthATrial(id: string, { closed }: Hypothesis, cluster: Reading[], threshold: number): boolean {
  const readsOpen = ({ meter: { measurement } }: Reading) =>
    measurement.element === id && Math.abs(measurement.value) <= threshold * measurement.sigma;
  return closed || cluster.length >= LEAST_CIRCUMSTANTIAL || cluster.some(readsOpen);
}

export function breakerCandidates(fit: Fit, threshold: number): Candidate[] {
  const { network } = fit.grid;
  const rejected = fit.readings.filter(isRejected);
  if (rejected.length < LEAST_CLUSTER) return [];
  const surroundings = new Surroundings(network, rejected);
  let witnesses: Witnesses | undefined;

  const candidates: Candidate[] = [];
  for (const list of LISTS) {
    for (const index of surroundings.elementsOf(list)) {
      const { id } = network[list][index];
      const cluster = surroundings.around({ list, index });
      if (cluster.length < LEAST_CLUSTER) continue;
      const hypothesis = (witnesses ??= new Witnesses(fit, threshold)).hypothesis({ list, index });
      if (!hypothesis || !isWorthATrial(id, hypothesis, cluster, threshold)) continue;
      const { isMetered, ...status } = hypothesis;
      const score = scoreOf(network, { list, index }, surroundings.byEnd({ list, index }), hypothesis);
      candidates.push({ switching: { element: id, ...status }, cluster, score });
    }
  }
  return candidates.sort((a, b) => b.score - a.score);
}

/** Units that are probably open. The estimate is the same either way, so they are named and left as reported. */
export function idleUnits(fit: Fit, threshold: number): Switching[] {
  const { generators } = fit.grid.network;
  const onUnits = fit.readings.filter(({ meter }) => meter.element.list === 'generators');
  const witnesses = new Witnesses(fit, threshold, onUnits);
  return generators.flatMap(({ id, closed }, index) =>
    closed && witnesses.isIdleUnit(index) ? [{ element: id, closed: false }] : [],
  );
}
