// Draws the lines and sites. A healthy grid is all greys: a line is darker the more of its rating it carries.
import { groupBy } from '../grid/groups';
import type { Colour, Palette } from '../shell/palette';
import type { Point } from './layout/pivot-scaling';
import { type DrawnLine, type DrawnSite, pointAlong, type Projection } from './projection';
import type { LineMark, Look } from './scene';

export type Canvas = CanvasRenderingContext2D;

/** The ids of the lines and sites that stand out. */
export interface Emphasis {
  lines: Set<string>;
  sites: Set<string>;
}

export const LOOK_COLOURS: Record<Look, Colour> = {
  normal: 'wire',
  warning: 'high',
  alarm: 'critical',
  dead: 'dead',
  unknown: 'rule',
};

const WELL_LOADED_PCT = 50;
const LEAST_ARROW = { lengthPx: 36, mw: 0.5 };
const LEAST_DRAWN_RADIUS_PX = 2;

const isUrgent = (look: Look) => look === 'warning' || look === 'alarm';

function colourOf({ look, loadingPct }: LineMark): Colour {
  return look === 'normal' && loadingPct < WELL_LOADED_PCT ? 'wire-light' : LOOK_COLOURS[look];
}

function stroke(canvas: Canvas, { from, to }: DrawnLine, width: number): void {
  canvas.lineWidth = width;
  canvas.beginPath();
  canvas.moveTo(from.x, from.y);
  canvas.lineTo(to.x, to.y);
  canvas.stroke();
}

function disc(canvas: Canvas, { x, y }: Point, radius: number): void {
  canvas.beginPath();
  canvas.arc(x, y, radius, 0, 2 * Math.PI);
  canvas.fill();
}

function paintOverlay(canvas: Canvas, { sites, spanPx }: Projection, palette: Palette): void {
  const radius = Math.min(46 * palette.scale, Math.max(4, 0.42 * spanPx));
  for (const site of sites) {
    const share = site.mark.reading?.share ?? 0;
    if (Math.abs(share) < 0.03) continue;
    canvas.fillStyle = share < 0 ? palette.cool : palette.warm;
    canvas.globalAlpha = 0.55 * Math.abs(share);
    disc(canvas, site, radius);
  }
  canvas.globalAlpha = 1;
}

function paintHalos(canvas: Canvas, { sites, lines }: Projection, emphasis: Emphasis, palette: Palette): void {
  canvas.globalAlpha = 0.3;
  canvas.fillStyle = palette.dead;
  for (const site of sites) if (site.mark.isIslanded) disc(canvas, site, 2.6 * site.radius);
  canvas.fillStyle = canvas.strokeStyle = palette.accent;
  for (const line of lines) {
    if (emphasis.lines.has(line.mark.route.line.id)) stroke(canvas, line, line.width + 10 * palette.scale);
  }
  for (const site of sites) {
    if (emphasis.sites.has(site.mark.place.site.id)) disc(canvas, site, site.radius + 9 * palette.scale);
  }
  canvas.globalAlpha = 1;
}

/** An arrowhead that points the way the active power flows. */
function paintArrow(canvas: Canvas, line: DrawnLine, share: number, size: number): void {
  const sense = (Math.sign(line.mark.mw ?? 0) * size) / line.length;
  const [dx, dy] = [(line.to.x - line.from.x) * sense, (line.to.y - line.from.y) * sense];
  const { x, y } = pointAlong(line, share);
  canvas.beginPath();
  canvas.moveTo(x + dx, y + dy);
  canvas.lineTo(x - dx - 0.75 * dy, y - dy + 0.75 * dx);
  canvas.lineTo(x - dx + 0.75 * dy, y - dy - 0.75 * dx);
  canvas.fill();
}

function paintLine(canvas: Canvas, line: DrawnLine, scale: number): void {
  const { look, mw = 0, route } = line.mark;
  const width = isUrgent(look) ? line.width + 1.5 * scale : line.width;
  stroke(canvas, line, width);
  if (line.length < LEAST_ARROW.lengthPx * scale || Math.abs(mw) < LEAST_ARROW.mw) return;
  // A single circuit has its figure in the middle, and parallel ones have theirs at the side.
  const share = route.lane === 0 ? 0.5 + 0.26 * Math.sign(mw) : 0.5;
  paintArrow(canvas, line, share, 2.8 * scale + 0.8 * width);
}

function paintLines(canvas: Canvas, lines: DrawnLine[], palette: Palette): void {
  const byColour = groupBy(lines, ({ mark }) => colourOf(mark));
  for (const colour of ['rule', 'wire-light', 'wire', 'dead', 'high', 'critical'] as const) {
    canvas.strokeStyle = canvas.fillStyle = palette[colour];
    canvas.setLineDash(colour === 'dead' ? [6 * palette.scale, 5 * palette.scale] : []);
    for (const line of byColour.get(colour) ?? []) paintLine(canvas, line, palette.scale);
  }
}

function paintSine(canvas: Canvas, { x, y }: Point, size: number): void {
  canvas.beginPath();
  canvas.moveTo(x - 0.65 * size, y);
  canvas.bezierCurveTo(x - 0.2 * size, y - size, x + 0.2 * size, y + size, x + 0.65 * size, y);
  canvas.stroke();
}

function paintExclamation(canvas: Canvas, { x, y }: Point, size: number, palette: Palette): void {
  canvas.fillStyle = palette.canvas;
  canvas.fillRect(x - 0.15 * size, y - 0.65 * size, 0.3 * size, 0.8 * size);
  canvas.fillRect(x - 0.15 * size, y + 0.35 * size, 0.3 * size, 0.3 * size);
}

/** A site that generates is round; any other is square. A dead one is hollow. */
function paintSite(canvas: Canvas, { x, y, radius, mark }: DrawnSite, palette: Palette): void {
  const size = mark.look === 'normal' || mark.look === 'unknown' ? radius : Math.max(radius, 5 * palette.scale);
  const colour = palette[LOOK_COLOURS[mark.look]];
  canvas.fillStyle = mark.look === 'dead' ? palette.canvas : colour;
  if (size < LEAST_DRAWN_RADIUS_PX) {
    canvas.fillRect(x - size, y - size, 2 * size, 2 * size);
    return;
  }
  canvas.strokeStyle = mark.look === 'dead' ? colour : palette.canvas;
  canvas.lineWidth = size / 4;
  canvas.beginPath();
  if (mark.generates) canvas.arc(x, y, 1.2 * size, 0, 2 * Math.PI);
  else canvas.rect(x - size, y - size, 2 * size, 2 * size);
  canvas.fill();
  canvas.stroke();
  if (isUrgent(mark.look)) paintExclamation(canvas, { x, y }, size, palette);
  else if (mark.generates && size >= 2 * LEAST_DRAWN_RADIUS_PX) paintSine(canvas, { x, y }, size);
}

export function paintNetwork(canvas: Canvas, projection: Projection, emphasis: Emphasis, palette: Palette): void {
  paintOverlay(canvas, projection, palette);
  paintHalos(canvas, projection, emphasis, palette);
  paintLines(canvas, projection.lines, palette);
  for (const site of projection.sites.toReversed()) paintSite(canvas, site, palette);
}
