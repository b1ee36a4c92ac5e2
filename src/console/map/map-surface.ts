// The map's canvas: what part of the grid it shows, and when it is painted.
import type { Size } from '../parts/use-size';
import type { Palette } from '../shell/palette';
import { paintLabels } from './labels';
import type { Point } from './layout/pivot-scaling';
import { type Emphasis, paintNetwork } from './paint';
import { project, type Projection, type Target, targetAt } from './projection';
import type { Scene } from './scene';
import { fitting, onScreen, type View, zoomed } from './view';

interface Content {
  scene: Scene;
  emphasis: Emphasis;
  palette: Palette;
  size: Size;
}

/** With more marks than this in sight, a drag slides the last picture, and the map is painted when the hand rests. */
const MOST_MARKS_PER_FRAME = 1500;
const REST_MS = 120;
/** The bounds of the zoom, as the length of a usual line. */
const SPAN_PX = { least: 1, fitted: 160, close: 120, most: 4000 };
const MARGIN_PX = { x: 70, y: 34 };

export class MapSurface {
  private content?: Content;
  /** Undefined until the user moves it: the whole grid, fitted. */
  private chosen?: View;
  private painted?: { view: View; projection: Projection };
  private frame = 0;
  private rest?: number;

  constructor(private readonly canvas: HTMLCanvasElement) {}

  show(content: Content): void {
    this.content = content;
    if (this.rest === undefined) this.paintSoon();
  }

  close(): void {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.rest);
  }

  fit(): void {
    this.chosen = undefined;
    this.paintSoon();
  }

  pan(dx: number, dy: number): void {
    this.move((view) => ({ ...view, x: view.x + dx, y: view.y + dy }));
  }

  /** About the middle, unless a pixel is given. */
  zoom(factor: number, about?: Point): void {
    this.move((view, { scene, size }) => {
      const spanPx = scene.usualSpan * view.zoom;
      const bounded = Math.min(SPAN_PX.most, Math.max(SPAN_PX.least, spanPx * factor));
      return zoomed(view, bounded / spanPx, about ?? { x: size.width / 2, y: size.height / 2 });
    });
  }

  /** Brings these points into sight, near enough to be read, unless they are so already. */
  reveal(points: Point[]): void {
    if (!this.content || points.length === 0) return;
    const { scene, size, palette } = this.content;
    const view = this.viewOf(this.content);
    const isInSight = ({ x, y }: Point) => x > 0 && y > 0 && x < size.width && y < size.height;
    const closeZoom = (SPAN_PX.close * palette.scale) / scene.usualSpan;
    if (view.zoom > closeZoom / 4 && points.every((point) => isInSight(onScreen(view, point)))) return;
    this.chosen = fitting(points, size, { x: size.width / 5, y: size.height / 5 }, Math.max(view.zoom, closeZoom));
    this.paintSoon();
  }

  targetAt(point: Point): Target | undefined {
    return this.painted && this.rest === undefined ? targetAt(this.painted.projection, point) : undefined;
  }

  private viewOf({ scene, size, palette: { scale } }: Content): View {
    if (this.chosen) return this.chosen;
    const places = scene.sites.map(({ place }) => place);
    const margin = { x: MARGIN_PX.x * scale, y: MARGIN_PX.y * scale };
    return fitting(places, size, margin, (SPAN_PX.fitted * scale) / scene.usualSpan);
  }

  private move(change: (view: View, content: Content) => View): void {
    if (!this.content || !this.painted) return;
    const view = (this.chosen = change(this.viewOf(this.content), this.content));
    const { projection, view: shown } = this.painted;
    if (projection.sites.length + projection.lines.length <= MOST_MARKS_PER_FRAME) this.paintSoon();
    else this.slide(shown, view);
  }

  private slide(shown: View, view: View): void {
    const factor = view.zoom / shown.zoom;
    this.canvas.style.transform = `translate(${view.x - shown.x * factor}px, ${view.y - shown.y * factor}px) scale(${factor})`;
    clearTimeout(this.rest);
    this.rest = window.setTimeout(() => this.paintSoon(), REST_MS);
  }

  private paintSoon(): void {
    this.close();
    this.rest = undefined;
    this.frame = requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    const context = this.canvas.getContext('2d');
    if (!this.content || !context) return;
    const { scene, emphasis, palette, size } = this.content;
    const view = this.viewOf(this.content);
    const projection = project(scene, view, size, palette.scale);
    // Setting the size also clears the canvas.
    this.canvas.width = Math.round(size.width * devicePixelRatio);
    this.canvas.height = Math.round(size.height * devicePixelRatio);
    Object.assign(this.canvas.style, { width: `${size.width}px`, height: `${size.height}px`, transform: '' });
    context.scale(devicePixelRatio, devicePixelRatio);
    paintNetwork(context, projection, emphasis, palette);
    paintLabels(context, projection, emphasis, size, palette);
    this.painted = { view, projection };
  }
}
