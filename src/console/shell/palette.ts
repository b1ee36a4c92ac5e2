// The theme's colours and sizes, for what is drawn on a canvas.
import { useSyncExternalStore } from 'react';

import { preferences } from './preferences';

const COLOURS = [
  'canvas',
  'surface',
  'ink',
  'muted',
  'rule',
  'wire',
  'wire-light',
  'critical',
  'high',
  'dead',
  'accent',
  'cool',
  'warm',
] as const;
const PENS = 6;
const DESK_REM_PX = 13;

export type Colour = (typeof COLOURS)[number];
export type Palette = ReturnType<typeof readPalette>;

function readPalette() {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string) => style.getPropertyValue(`--${name}`).trim();
  const remPx = parseFloat(style.fontSize);
  return {
    ...(Object.fromEntries(COLOURS.map((name) => [name, colour(name)])) as Record<Colour, string>),
    pens: Array.from({ length: PENS }, (_, k) => colour(`pen-${k + 1}`)),
    font: style.fontFamily,
    remPx,
    /** 1 on a desk, and more on a wall. */
    scale: remPx / DESK_REM_PX,
  };
}

let palette: Palette | undefined;
const forget = () => (palette = undefined);
preferences.subscribe(forget);
addEventListener('resize', forget);

export const usePalette = (): Palette => useSyncExternalStore(preferences.subscribe, () => (palette ??= readPalette()));
