// What the map has to say of each site and line, for one state of the grid.
import { isClosed, isDead, islandsOf, isVoltageOutside, loadingTone, type Tone } from '../grid/condition';
import type { Equipment, Site } from '../grid/equipment';
import type { GridState } from '../grid/grid-state';
import type { Picture } from '../grid/picture';
import { figure } from '../parts/format';
import type { Geography, Place, Route } from './geography';
import type { Overlay } from './overlay';

export type Look = Tone | 'dead' | 'unknown';

interface Remark {
  look: Look;
  /** Says in words what is abnormal. */
  flag?: string;
}

export interface SiteMark extends Remark {
  place: Place;
  generates: boolean;
  isIslanded: boolean;
  /** Of the overlay: its figure, and its place on the scale from -1 to 1. */
  reading?: { text: string; share: number };
}

export interface LineMark extends Remark {
  route: Route;
  /** Positive from `from` to `to`. */
  mw?: number;
  loadingPct: number;
}

export interface Scene {
  sites: SiteMark[];
  lines: LineMark[];
  usualSpan: number;
}

const IN_DOUBT: Remark = { look: 'warning', flag: 'In doubt' };

function lineMark(route: Route, { grid, doubtful }: Picture): LineMark {
  const { line } = route;
  const closed = isClosed(grid, line);
  if (closed === undefined) return { route, look: 'unknown', loadingPct: 0 };
  if (!closed) return { route, look: 'dead', flag: 'Open', loadingPct: 0 };
  if (grid.value(line.from, 'vmPu') === undefined) return { route, look: 'unknown', loadingPct: 0 };
  if (isDead(grid, line.from) || isDead(grid, line.to)) return { route, look: 'dead', loadingPct: 0 };
  if (doubtful?.has(line.from) || doubtful?.has(line.to)) return { route, look: 'unknown', loadingPct: 0 };
  const loadingPct = grid.value(line.id, 'loadingPct') ?? 0;
  const look = loadingTone(loadingPct);
  const flag = look === 'normal' ? undefined : `${figure(loadingPct)} %`;
  return { route, look, flag, loadingPct, mw: grid.value(line.id, 'pFromMw') };
}

/** The worst that is wrong inside a site. */
function remarkOn({ buses, elements }: Site, equipment: Equipment, grid: GridState): Remark {
  const busbars = buses.filter(({ kind = 'busbar' }) => kind === 'busbar');
  const deadCount = busbars.filter(({ id }) => isDead(grid, id)).length;
  if (grid.value(buses[0].id, 'vmPu') === undefined) return { look: 'unknown' };
  if (deadCount > 0 && deadCount === busbars.length) return { look: 'dead', flag: 'Dead' };

  const inside = elements.filter(({ id, list }) => list === 'branches' && equipment.sitesOf(id).length === 1);
  const loadingPct = Math.max(0, ...inside.map(({ id }) => grid.value(id, 'loadingPct') ?? 0));
  const loading = { look: loadingTone(loadingPct), flag: `Transformer ${figure(loadingPct)} %` };
  const outside = buses.find((bus) => isVoltageOutside(bus, grid.value(bus.id, 'vmPu')));
  if (loading.look === 'alarm') return loading;
  if (outside) return { look: 'alarm', flag: `${figure(grid.value(outside.id, 'vmPu'), 3)} pu` };
  if (deadCount > 0) return { look: 'dead', flag: 'Part dead' };
  if (loading.look === 'warning') return loading;
  const isOpened = inside.some((branch) => isClosed(grid, branch) === false);
  return isOpened ? { look: 'normal', flag: 'Transformer open' } : { look: 'normal' };
}

/** Of a site's buses, the one farthest from the middle of the scale. */
function readingOf({ buses }: Site, { valueAt, middle, reach, decimals }: Overlay): SiteMark['reading'] {
  const values = buses.flatMap(({ id }) => valueAt(id) ?? []);
  if (values.length === 0) return undefined;
  const value = values.reduce((a, b) => (Math.abs(b - middle) > Math.abs(a - middle) ? b : a));
  return { text: figure(value, decimals), share: Math.min(1, Math.max(-1, (value - middle) / reach)) };
}

export function sceneOf(equipment: Equipment, geography: Geography, picture: Picture, overlay?: Overlay): Scene {
  const { grid, doubtful } = picture;
  const islands = islandsOf(equipment, grid);
  const sites = geography.places.map((place): SiteMark => {
    const { site } = place;
    const island = Math.max(1, ...site.buses.map(({ id }) => islands.get(id) ?? 1));
    const { look, flag } = site.buses.some(({ id }) => doubtful?.has(id)) ? IN_DOUBT : remarkOn(site, equipment, grid);
    return {
      place,
      look,
      flag: flag ?? (island > 1 ? `Island ${island}` : undefined),
      generates: site.elements.some(({ list }) => list === 'generators'),
      isIslanded: island > 1,
      reading: overlay && readingOf(site, overlay),
    };
  });
  return { sites, lines: geography.routes.map((route) => lineMark(route, picture)), usualSpan: geography.usualSpan };
}
