// Writes on the map. Labels never overlap: the most important are placed first, and the rest wait for a closer zoom.
import { figure } from '../parts/format';
import type { Size } from '../parts/use-size';
import type { Palette } from '../shell/palette';
import type { Point } from './layout/pivot-scaling';
import { type Canvas, type Emphasis, LOOK_COLOURS } from './paint';
import { type DrawnLine, type DrawnSite, pointAlong, type Projection } from './projection';
import { Room } from './room';
import type { Look } from './scene';

const TEXT_PX = 12;
const ROW_PX = 14;
const CLEARANCE_PX = 5;
/** How long lines must be for all names to be tried, and for flows to be written. */
const ROOM_PX = { names: 34, flow: 58 };
const MOST_NAMES = { roomy: 90, crowded: 16 };
const MOST_FLAGS = 60;
const URGENCY: Look[] = ['alarm', 'dead', 'warning', 'normal'];
const SIGNS: Partial<Record<Look, string>> = { alarm: '■ ', warning: '▲ ' };

function besideSite({ x, y, radius, mark }: DrawnSite, width: number, height: number, gap: number): Point[] {
  const reach = 1.2 * radius + gap;
  return mark.place.labelAngles.map((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return { x: x + cos * reach + (Math.round(cos) * width) / 2, y: y + sin * reach + (Math.round(sin) * height) / 2 };
  });
}

class Writer {
  private readonly room: Room;
  private readonly owners = new Map<DrawnSite, number>();

  constructor(
    private readonly canvas: Canvas,
    size: Size,
    private readonly palette: Palette,
  ) {
    this.room = new Room(size);
    Object.assign(canvas, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round' });
  }

  /** Only a site's own name may come close to it, so that no name seems to be another's. */
  keepClear(site: DrawnSite): void {
    this.owners.set(site, this.owners.size + 1);
    this.room.keep(site, 2 * site.radius + 13 * this.palette.scale, this.owners.size);
  }

  /** A site's name, with its reading and its flag beneath. */
  name(site: DrawnSite): void {
    const { place, reading, flag, look, isIslanded } = site.mark;
    const { scale, ink, muted } = this.palette;
    const flagText = flag && (SIGNS[look] ?? '') + flag;
    this.setFont(place.weight > 0.75 || flag ? 600 : 400);
    const rows = [place.site.name, reading?.text, flagText].filter((row) => row !== undefined);
    const width = Math.max(...rows.map((row) => this.canvas.measureText(row).width)) + (flag ? 10 * scale : 0);
    const height = (rows.length * ROW_PX + (flag ? 4 : 0)) * scale;
    const at = besideSite(site, width, height, 3 * scale).find((centre) =>
      this.room.claim(centre, width + CLEARANCE_PX, height, this.owners.get(site)),
    );
    if (!at) return;
    const row = (k: number) => ({ x: at.x, y: at.y - height / 2 + (k + 0.5) * ROW_PX * scale });
    this.write(place.site.name, row(0), ink);
    if (reading) this.write(reading.text, row(1), muted);
    if (flagText) this.badge(flagText, row(rows.length - 0.8), isIslanded && look === 'normal' ? 'dead' : look);
  }

  flag(line: DrawnLine): void {
    const { flag = '', look, route } = line.mark;
    const text = (SIGNS[look] ?? '') + flag;
    this.setFont(600);
    const at = this.placeOn(line, text, [route.labelAt, 0.5, 0.3, 0.7]) ?? this.placeBeside(line, text);
    if (at) this.badge(text, at, look);
  }

  /** On a single circuit, and on the outer side of a parallel one. */
  flow(line: DrawnLine): void {
    const { mark, from, to, length } = line;
    const text = figure(Math.abs(mark.mw ?? 0));
    this.setFont(400, 0.9);
    const [width, height] = [this.canvas.measureText(text).width + 2, TEXT_PX * this.palette.scale];
    const outwards = Math.sign(mark.route.lane) / length;
    const { x, y } = pointAlong(line, 0.5);
    const at = {
      x: x + ((from.y - to.y) * outwards * (width + height)) / 2,
      y: y + (to.x - from.x) * outwards * height,
    };
    if (this.room.claim(at, width + CLEARANCE_PX, height))
      this.write(text, at, this.palette.muted, mark.route.lane === 0 ? 6 : 2);
  }

  private placeOn(line: DrawnLine, text: string, shares: number[]): Point | undefined {
    const { scale } = this.palette;
    const width = this.canvas.measureText(text).width + 10 * scale;
    if (line.length < width) return undefined;
    const centres = shares.map((share) => pointAlong(line, share));
    return centres.find((centre) => this.room.claim(centre, width, (ROW_PX + 3) * scale));
  }

  /** For a line that its own flag would hide. */
  private placeBeside(line: DrawnLine, text: string): Point | undefined {
    const { scale } = this.palette;
    const { x, y } = pointAlong(line, 0.5);
    const centres = [-1, 1].map((side) => ({ x, y: y + side * 1.3 * ROW_PX * scale }));
    const width = this.canvas.measureText(text).width + 10 * scale;
    return centres.find((centre) => this.room.claim(centre, width, (ROW_PX + 3) * scale));
  }

  private setFont(weight: number, size = 1): void {
    this.canvas.font = `${weight} ${size * TEXT_PX * this.palette.scale}px ${this.palette.font}`;
  }

  private write(text: string, { x, y }: Point, colour: string, haloPx = 3.5): void {
    const { canvas, palette } = this;
    Object.assign(canvas, { strokeStyle: palette.canvas, lineWidth: haloPx * palette.scale, fillStyle: colour });
    canvas.strokeText(text, x, y);
    canvas.fillText(text, x, y);
  }

  private badge(text: string, { x, y }: Point, look: Look): void {
    const { canvas, palette } = this;
    const [width, height] = [canvas.measureText(text).width + 10 * palette.scale, (ROW_PX + 3) * palette.scale];
    canvas.fillStyle = palette[LOOK_COLOURS[look]];
    canvas.beginPath();
    canvas.roundRect(x - width / 2, y - height / 2, width, height, 3 * palette.scale);
    canvas.fill();
    canvas.fillStyle = look === 'warning' ? '#1b1f24' : palette.canvas;
    canvas.fillText(text, x, y + 0.5);
  }
}

export function paintLabels(canvas: Canvas, projection: Projection, emphasis: Emphasis, size: Size, palette: Palette) {
  const { sites, lines, spanPx } = projection;
  const writer = new Writer(canvas, size, palette);
  const isRoomy = spanPx >= ROOM_PX.names * palette.scale;
  if (isRoomy) for (const site of sites) writer.keepClear(site);

  const isChosen = ({ mark }: DrawnSite) => emphasis.sites.has(mark.place.site.id);
  for (const site of sites.filter(isChosen)) writer.name(site);
  const others = sites.filter((site) => !isChosen(site));
  for (const look of URGENCY) {
    const isFlagged = ({ mark }: DrawnSite | DrawnLine) => mark.look === look && mark.flag !== undefined;
    for (const line of lines.filter(isFlagged).slice(0, MOST_FLAGS)) writer.flag(line);
    for (const site of others.filter(isFlagged).slice(0, MOST_FLAGS)) writer.name(site);
  }

  const calm = others.filter(({ mark }) => mark.flag === undefined);
  for (const site of calm.slice(0, isRoomy ? MOST_NAMES.roomy : MOST_NAMES.crowded)) writer.name(site);
  if (!isRoomy || sites.some(({ mark }) => mark.reading)) return;
  for (const line of lines) {
    const { look, mw } = line.mark;
    if (look === 'normal' && mw !== undefined && line.length >= ROOM_PX.flow * palette.scale) writer.flow(line);
  }
}
