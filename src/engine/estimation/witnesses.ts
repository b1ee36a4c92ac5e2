import type { ElementRef } from '../network/elements';
import type { End } from '../network/fields';
import type { Network } from '../network/network';
import type { Fit } from './fit';
import type { Measurement } from './measurement';
import type { Switching } from './memory';
import type { Terminal } from './terminals';

type Flow = Pick<Measurement, 'value' | 'sigma'>;

/** The other status of a breaker, and whether meters of its own bear that out. */
export interface Hypothesis extends Omit<Switching, 'element'> {
  readonly isMetered: boolean;
}

/** What the meters on each element say of it, whatever the estimate does. */
export class Witnesses {
  private readonly byElement = new Map<string, Measurement[]>();
  private readonly network: Network;

  constructor(
    private readonly fit: Fit,
    private readonly threshold: number,
  ) {
    this.network = fit.grid.network;
    for (const { meter } of fit.readings) {
      const { measurement } = meter;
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

  private readonly isFlowing = ({ value, sigma }: Flow): boolean => Math.abs(value) > this.threshold * sigma;

  private on(element: string, kind?: Measurement['kind']): Measurement[] {
    return (this.byElement.get(element) ?? []).filter((measurement) => kind === undefined || measurement.kind === kind);
  }

  /** Any flow bears out a closed breaker; an open one needs half of the meters at 0. */
  private ifBorneOut(closed: boolean, meters: Flow[], end?: End): Hypothesis | undefined {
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
      if (isCharged) return this.ifBorneOut(false, this.on(id, 'p'), openEnd);
      return this.ifBorneOut(false, this.on(id, 'p').length > 0 ? this.on(id, 'p') : this.on(id));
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

  private meteredDraw(terminals: readonly Terminal[]): Flow | undefined {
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
