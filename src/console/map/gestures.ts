// The mouse, fingers and keys on the map.
import type { Point } from './layout/pivot-scaling';
import type { MapSurface } from './map-surface';
import type { Target } from './projection';

interface Reactions {
  pick: (target: Target | undefined) => void;
  hover: (target: Target | undefined, at: Point) => void;
}

export const ZOOM_STEP = 1.5;
const KEY_STEP_PX = 80;
const CLICK_SLACK_PX = 4;
const WHEEL_PX_PER_DOUBLING = 300;
const WHEEL_LINE_PX = 30;

const KEYS: Partial<Record<string, (surface: MapSurface) => void>> = {
  ArrowLeft: (surface) => surface.pan(KEY_STEP_PX, 0),
  ArrowRight: (surface) => surface.pan(-KEY_STEP_PX, 0),
  ArrowUp: (surface) => surface.pan(0, KEY_STEP_PX),
  ArrowDown: (surface) => surface.pan(0, -KEY_STEP_PX),
  '+': (surface) => surface.zoom(ZOOM_STEP),
  '=': (surface) => surface.zoom(ZOOM_STEP),
  '-': (surface) => surface.zoom(1 / ZOOM_STEP),
  '0': (surface) => surface.fit(),
};

const apart = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y);

/** Listens on `box` until the signal ends. One pointer drags, and two pinch. */
export function followGestures(box: HTMLElement, surface: MapSurface, { pick, hover }: Reactions, signal: AbortSignal) {
  const pressed = new Map<number, Point>();
  let travelPx = 0;
  const on = <Type extends keyof HTMLElementEventMap>(type: Type, react: (event: HTMLElementEventMap[Type]) => void) =>
    box.addEventListener(type, react, { signal, passive: false });
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = box.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  on('pointerdown', (event) => {
    if (event.button !== 0) return;
    box.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    if (pressed.size === 1) travelPx = 0;
  });
  on('pointermove', (event) => {
    const [last, now] = [pressed.get(event.pointerId), placeOf(event)];
    hover(last ? undefined : surface.targetAt(now), now);
    if (!last) return;
    const other = [...pressed.values()].find((point) => point !== last);
    pressed.set(event.pointerId, now);
    travelPx += apart(last, now);
    if (other) surface.zoom(apart(now, other) / (apart(last, other) || 1), other);
    else if (travelPx > CLICK_SLACK_PX) surface.pan(now.x - last.x, now.y - last.y);
  });
  on('pointerup', (event) => {
    if (pressed.delete(event.pointerId) && travelPx <= CLICK_SLACK_PX) pick(surface.targetAt(placeOf(event)));
  });
  on('pointercancel', ({ pointerId }) => pressed.delete(pointerId));
  on('pointerleave', (event) => hover(undefined, placeOf(event)));
  on('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * WHEEL_LINE_PX;
    surface.zoom(2 ** (-pixels / WHEEL_PX_PER_DOUBLING), placeOf(event));
  });
  on('keydown', (event) => {
    const command = KEYS[event.key];
    if (!command || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    command(surface);
  });
}
