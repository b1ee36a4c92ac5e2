// Which meters stand near which equipment, be it live or dead.
import { Linknet } from '../linear/linknet';
import { type ElementList, type ElementRef, indexById } from '../network/elements';
import type { End } from '../network/fields';
import type { Network } from '../network/network';
import { type Grid, OFF, closedTerminals, couplings } from '../network/topology';
import type { Reading } from './reading';

/** The model buses of an element, starting with that at `end`. */
export function busesOf(network: Network, { list, index }: ElementRef, end: End = 'from'): number[] {
  if (list === 'buses') return [index];
  const element = network[list][index];
  const ids = 'bus' in element ? [element.bus] : [element[end], element[end === 'from' ? 'to' : 'from']];
  return ids.map((id) => indexById(network.buses).get(id) ?? OFF);
}

/** Finds the electrical buses that are at most two branches from some others. */
export function neighbourhoods({ size, links }: Grid): (buses: readonly number[]) => Set<number> {
  const { first, next, far } = new Linknet(size, links.earlier, links.later);
  const widened = (buses: Iterable<number>) => {
    const wider = new Set(buses);
    for (const bus of buses) for (let end = first[bus]; end >= 0; end = next[end]) wider.add(far[end]);
    return wider;
  };
  return (buses) => widened(widened(buses));
}

/** Some readings, by the group of joined busbars that they are at, or that their branch leads to. */
export class Surroundings {
  private readonly groupOf: Int32Array;
  private readonly readingsAt = new Map<number, Reading[]>();
  /** The ids of the buses that have any. */
  private readonly near: Set<string>;

  constructor(
    private readonly network: Network,
    readings: readonly Reading[],
  ) {
    const { from, to } = couplings(network, closedTerminals(network));
    this.groupOf = new Linknet(network.buses.length, from, to).components().of;
    for (const reading of readings) {
      for (const group of this.groupsOf(reading.meter.element)) {
        if (this.readingsAt.get(group)?.push(reading) === undefined) this.readingsAt.set(group, [reading]);
      }
    }
    this.near = new Set(network.buses.filter((_, bus) => this.readingsAt.has(this.groupOf[bus])).map(({ id }) => id));
  }

  /** The places in a list of the elements that have any of the readings around them. */
  elementsOf(list: Exclude<ElementList, 'buses'>): number[] {
    const elements: ({ bus: string } | { from: string; to: string })[] = this.network[list];
    const isNear = (element: (typeof elements)[number]) =>
      'bus' in element ? this.near.has(element.bus) : this.near.has(element.from) || this.near.has(element.to);
    return [...elements.keys()].filter((index) => isNear(elements[index]));
  }

  /** The readings at each of an element's ends. */
  byEnd(element: ElementRef): Reading[][] {
    return this.groupsOf(element).map((group) => this.readingsAt.get(group) ?? []);
  }

  around(element: ElementRef): Reading[] {
    return [...new Set(this.byEnd(element).flat())];
  }

  private groupsOf(element: ElementRef): number[] {
    return [...new Set(busesOf(this.network, element).map((bus) => this.groupOf[bus]))];
  }
}
