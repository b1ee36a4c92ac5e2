import { InputError, quoted, suggestion } from '../../engine/errors';
import { ELEMENT_LISTS, indexById } from '../../engine/network/elements';
import type { Network } from '../../engine/network/network';
import type { Point, Quality, Quantity } from '../../telemetry/point';

export interface PointFilter {
  element?: string;
  substation?: string;
  link?: string;
  quantity?: Quantity;
  quality?: Quality | 'not-good';
  search?: string;
}

export type PointTest = (point: Point, quality: Quality) => boolean;

/** A bus that names no substation is one of its own. */
function elementsAt(network: Network, substation: string): Set<string> {
  const buses = new Set(network.buses.filter((bus) => (bus.substation ?? bus.id) === substation).map(({ id }) => id));
  if (buses.size === 0) {
    const hint = suggestion(substation, indexById(network.substations).keys());
    throw new InputError(`no bus is in substation ${quoted(substation)}.${hint}`);
  }
  return elementsTouching(network, buses);
}

/** The ids of these buses, and of all that stands on them or ends at them. */
export function elementsTouching(network: Network, buses: ReadonlySet<string>): Set<string> {
  type Placed = Partial<Record<'bus' | 'from' | 'to', string>> & { id: string };
  const touches = ({ id, bus, from, to }: Placed) => [id, bus, from, to].some((end) => end && buses.has(end));
  return new Set(ELEMENT_LISTS.flatMap((list) => (network[list] as Placed[]).filter(touches).map(({ id }) => id)));
}

export function pointTest(filter: PointFilter, network: Network): PointTest {
  const elements = filter.substation === undefined ? undefined : elementsAt(network, filter.substation);
  const search = filter.search?.toLowerCase();
  const fields = (['element', 'link', 'quantity'] as const).filter((field) => filter[field] !== undefined);
  const hasQuality = (quality: Quality) =>
    filter.quality === 'not-good' ? quality !== 'good' : quality === (filter.quality ?? quality);
  return (point, quality) =>
    (elements?.has(point.element) ?? true) &&
    fields.every((field) => point[field] === filter[field]) &&
    hasQuality(quality) &&
    (search === undefined || point.id.toLowerCase().includes(search));
}
