// The part of a scene that is in sight, in pixels.
import type { Size } from '../parts/use-size';
import type { Point } from './layout/pivot-scaling';
import type { LineMark, Scene, SiteMark } from './scene';
import { distanceToSegment, onScreen, type View } from './view';

export interface DrawnSite extends Point {
  mark: SiteMark;
  radius: number;
}

export interface DrawnLine {
  mark: LineMark;
  from: Point;
  to: Point;
  length: number;
  width: number;
}

export interface Projection {
  sites: DrawnSite[];
  lines: DrawnLine[];
  /** The usual length of a line, which says how much detail there is room for. */
  spanPx: number;
}

/** What the pointer is on. */
export type Target = { site: string; element?: undefined } | { element: string; site?: undefined };

const BEYOND_EDGE_PX = 60;
const LANE_PX = 7;
const REACH_PX = 7;
/** Symbols have their full size when lines are this long, and shrink in a crowd. */
const ROOMY_SPAN_PX = 60;

export function project({ sites, lines, usualSpan }: Scene, view: View, size: Size, scale: number): Projection {
  const spanPx = usualSpan * view.zoom;
  const symbol = scale * Math.min(1, Math.max(0.25, spanPx / scale / ROOMY_SPAN_PX));
  const isInSight = (a: Point, b: Point) =>
    Math.max(a.x, b.x) > -BEYOND_EDGE_PX &&
    Math.max(a.y, b.y) > -BEYOND_EDGE_PX &&
    Math.min(a.x, b.x) < size.width + BEYOND_EDGE_PX &&
    Math.min(a.y, b.y) < size.height + BEYOND_EDGE_PX;

  const projection: Projection = { sites: [], lines: [], spanPx };
  for (const mark of sites) {
    const at = onScreen(view, mark.place);
    if (isInSight(at, at))
      projection.sites.push({ x: at.x, y: at.y, mark, radius: symbol * (4.5 + 3 * mark.place.weight) });
  }
  for (const mark of lines) {
    const [from, to] = [onScreen(view, mark.route.from), onScreen(view, mark.route.to)];
    if (!isInSight(from, to)) continue;
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const aside = (mark.route.lane * LANE_PX * symbol) / length;
    const [dx, dy] = [(from.y - to.y) * aside, (to.x - from.x) * aside];
    const width = Math.max(0.75, symbol * (1.2 + 2 * mark.route.weight));
    projection.lines.push({
      mark,
      from: { x: from.x + dx, y: from.y + dy },
      to: { x: to.x + dx, y: to.y + dy },
      length,
      width,
    });
  }
  return projection;
}

export const pointAlong = ({ from, to }: DrawnLine, share: number): Point => ({
  x: from.x + share * (to.x - from.x),
  y: from.y + share * (to.y - from.y),
});

function nearest<Item>(items: Item[], distance: (item: Item) => number): Item | undefined {
  const near = items.filter((item) => distance(item) <= REACH_PX);
  return near.sort((a, b) => distance(a) - distance(b)).at(0);
}

export function targetAt({ sites, lines }: Projection, point: Point): Target | undefined {
  const site = nearest(sites, ({ x, y, radius }) => Math.hypot(x - point.x, y - point.y) - radius + REACH_PX / 2);
  if (site) return { site: site.mark.place.site.id };
  const line = nearest(lines, ({ from, to }) => distanceToSegment(point, from, to));
  return line && { element: line.mark.route.line.id };
}
