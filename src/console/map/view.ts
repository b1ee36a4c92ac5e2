// From the map's own units to pixels: pixel = unit × zoom + shift.
import type { Size } from '../parts/use-size';
import type { Point } from './layout/pivot-scaling';

export interface View extends Point {
  zoom: number;
}

export const onScreen = (view: View, { x, y }: Point): Point => ({
  x: x * view.zoom + view.x,
  y: y * view.zoom + view.y,
});

/** Shows all the points, with a margin for their names. */
export function fitting(points: Point[], size: Size, marginPx: Point, mostZoom: number): View {
  const extent = (axis: 'x' | 'y') => {
    const sorted = Float64Array.from(points, (point) => point[axis]).sort();
    const [least = 0, most = 0] = [sorted.at(0), sorted.at(-1)];
    return { middle: (least + most) / 2, length: most - least };
  };
  const [across, down] = [extent('x'), extent('y')];
  const room = (pixels: number, margin: number) => Math.max(pixels - 2 * margin, pixels / 2, 1);
  const zoom = Math.min(
    mostZoom,
    room(size.width, marginPx.x) / across.length,
    room(size.height, marginPx.y) / down.length,
  );
  return { zoom, x: size.width / 2 - across.middle * zoom, y: size.height / 2 - down.middle * zoom };
}

/** The pixel `about` stays where it is. */
export function zoomed(view: View, factor: number, about: Point): View {
  return {
    zoom: view.zoom * factor,
    x: about.x - (about.x - view.x) * factor,
    y: about.y - (about.y - view.y) * factor,
  };
}

export function distanceToSegment(point: Point, from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(point.x - from.x - share * dx, point.y - from.y - share * dy);
}
