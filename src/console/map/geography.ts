// Where the sites and the lines between them lie. It depends on the model alone. x grows eastwards, y southwards.
import { useEffect, useState } from 'react';

import type { Connection, Equipment, Site } from '../grid/equipment';
import { groupBy } from '../grid/groups';
import type { Graph } from './layout/lay-out';
import type { Point } from './layout/pivot-scaling';

export interface Place extends Point {
  site: Site;
  /** From 0 for the lowest voltage of the model to 1 for its highest. */
  weight: number;
  /** The directions in which its name may stand, the freest first, in radians. */
  labelAngles: number[];
}

export interface Route {
  line: Connection;
  from: Place;
  to: Place;
  /** Parallel circuits lie side by side: 0 is the middle, and 1 is one circuit to the right. */
  lane: number;
  /** Where its flag stands, as a share of its length. */
  labelAt: number;
  weight: number;
}

export interface Geography {
  /** The most important first. */
  places: Place[];
  routes: Route[];
  /** The median length of a line. */
  usualSpan: number;
}

const COMPASS = [0, 4, 2, 6, 1, 7, 3, 5].map((eighth) => (eighth * Math.PI) / 4);

function linesBetweenSites(equipment: Equipment): { line: Connection; ends: [number, number] }[] {
  const numbers = new Map(equipment.sites.map((site, k) => [site, k]));
  return [...equipment.elements.values()].flatMap((line) => {
    const [from, to] = equipment.sitesOf(line.id).map((site) => numbers.get(site));
    return 'from' in line && from !== undefined && to !== undefined ? [{ line, ends: [from, to] }] : [];
  });
}

function freestAngles(place: Point, neighbours: Point[]): number[] {
  const taken = neighbours.map(({ x, y }) => Math.atan2(y - place.y, x - place.x));
  const crowding = (angle: number) => Math.max(0.5, ...taken.map((other) => Math.cos(angle - other)));
  return COMPASS.toSorted((a, b) => crowding(a) - crowding(b));
}

function geographyOf(equipment: Equipment, points: Point[]): Geography {
  const lines = linesBetweenSites(equipment);
  const lineKv = lines.map(({ line }) => equipment.baseKvOf(line.from) || 1);
  const [lowest, highest] = [Math.min, Math.max].map((pick) => lineKv.reduce((a, b) => pick(a, b), lineKv.at(0) ?? 1));
  const weightOf = (kv: number) =>
    highest > lowest ? Math.min(1, Math.max(0, Math.log((kv || 1) / lowest) / Math.log(highest / lowest))) : 0.5;
  const around = groupBy(
    lines.flatMap(({ ends: [a, b] }) => [
      [a, b],
      [b, a],
    ]),
    ([own]) => own,
  );
  const places = equipment.sites.map((site, k): Place => {
    const labelAngles = freestAngles(points[k], around.get(k)?.map(([, other]) => points[other]) ?? []);
    return { ...points[k], site, weight: weightOf(site.buses[0].baseKv), labelAngles };
  });
  const corridors = groupBy(lines, ({ ends }) => ends.toSorted((a, b) => a - b).join());
  const routes = [...corridors.values()].flatMap((circuits) =>
    circuits.map(({ line, ends: [from, to] }, k): Route => {
      const lane = (k - (circuits.length - 1) / 2) * (from < to ? 1 : -1);
      const labelAt = 0.5 + (0.6 * lane) / circuits.length;
      return {
        line,
        from: places[from],
        to: places[to],
        lane,
        labelAt,
        weight: weightOf(equipment.baseKvOf(line.from)),
      };
    }),
  );
  const spans = routes.map(({ from, to }) => Math.hypot(from.x - to.x, from.y - to.y)).sort((a, b) => a - b);
  return {
    places: places.toSorted((a, b) => b.weight - a.weight || b.site.elements.length - a.site.elements.length),
    routes: routes.sort((a, b) => b.weight - a.weight),
    usualSpan: spans.at(spans.length >> 1) || 1,
  };
}

/** A large layout takes seconds, so it has a thread of its own. */
function layOutAside(graph: Graph): Promise<Point[]> {
  const worker = new Worker(new URL('./layout/layout-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Point[]>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Point[]>) => resolve(data);
    worker.onerror = () => reject(new Error('the layout failed'));
    worker.postMessage(graph);
  }).finally(() => worker.terminate());
}

async function survey(equipment: Equipment): Promise<Geography> {
  const given = equipment.sites.map(({ position }) => position && { x: position.x, y: -position.y });
  if (given.every((point) => point !== undefined)) return geographyOf(equipment, given);
  return geographyOf(
    equipment,
    await layOutAside({ given, edges: linesBetweenSites(equipment).map(({ ends }) => ends) }),
  );
}

const surveys = new WeakMap<Equipment, Promise<Geography>>();

export function useGeography(equipment: Equipment): Geography | 'laying-out' | 'failed' {
  const [known, setKnown] = useState<{ of: Equipment; geography: Geography | 'failed' }>();
  useEffect(() => {
    const work = surveys.get(equipment) ?? survey(equipment);
    surveys.set(equipment, work);
    work.then(
      (geography) => setKnown({ of: equipment, geography }),
      () => {
        surveys.delete(equipment);
        setKnown({ of: equipment, geography: 'failed' });
      },
    );
  }, [equipment]);
  return known?.of === equipment ? known.geography : 'laying-out';
}
