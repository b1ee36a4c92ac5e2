// Curves as an SVG picture: panels one above another, each with its own axes and legend.
import { Axis, rangeOf } from './axis';

export interface Curve {
  label: string;
  /** Finite, and no more of them than the panel has `x`. */
  values: ArrayLike<number>;
}

export interface Panel {
  /** With its unit. */
  title: string;
  /** Rising. */
  x: ArrayLike<number>;
  /** The first eight are coloured and named; the rest are grey, behind them. */
  curves: readonly Curve[];
}

export interface Plot {
  title: string;
  xLabel: string;
  panels: readonly Panel[];
}

const WIDTH = 900;
const [LEFT, RIGHT] = [72, 740];
const [HEADING, PANEL, ABOVE, BELOW] = [40, 250, 28, 46];
/** Told apart by colour-blind readers too (after Okabe and Ito). */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#8c6d31'];
const GREY = '#c4c4c4';
const LONGEST_LABEL = 18;

const escaped = (text: string) =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const text = (x: number, y: number, words: string, style = '') =>
  `<text x="${x}" y="${y}"${style && ` ${style}`}>${escaped(words)}</text>`;

/** Of the samples in each column of pixels only the lowest and the highest are drawn, so no spike is lost. */
function outline(x: ArrayLike<number>, values: ArrayLike<number>, across: Axis): number[] {
  const kept = new Set([0]);
  for (let start = 0, end: number; start < values.length; start = end) {
    let [lowest, highest] = [start, start];
    const column = Math.floor(across.pixel(x[start]));
    for (end = start + 1; end < values.length && Math.floor(across.pixel(x[end])) === column; end++) {
      if (values[end] < values[lowest]) lowest = end;
      if (values[end] > values[highest]) highest = end;
    }
    kept.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return values.length > 0 ? [...kept.add(values.length - 1)] : [];
}

function drawGrid(across: Axis, up: Axis, top: number, bottom: number): string[] {
  const uprights = across.ticks.map((tick) => `M${across.pixel(tick)} ${top}V${bottom}`);
  const levels = up.ticks.map((tick) => `M${LEFT} ${up.pixel(tick)}H${RIGHT}`);
  return [
    `<path d="${[...uprights, ...levels].join('')}" stroke="#e4e4e4" fill="none"/>`,
    ...across.ticks.map((tick) => text(across.pixel(tick), bottom + 16, across.label(tick), 'text-anchor="middle"')),
    ...up.ticks.map((tick) => text(LEFT - 6, up.pixel(tick) + 4, up.label(tick), 'text-anchor="end"')),
  ];
}

function drawLegend(curves: readonly Curve[], top: number): string[] {
  const entries = curves.slice(0, COLOURS.length).map(({ label }, k) => ({ label, colour: COLOURS[k] }));
  if (curves.length > entries.length) entries.push({ label: `${curves.length - entries.length} more`, colour: GREY });
  return entries.flatMap(({ label, colour }, k) => [
    `<path d="M${RIGHT + 12} ${top + 6 + 18 * k}h16" stroke="${colour}" stroke-width="2"/>`,
    text(RIGHT + 34, top + 10 + 18 * k, label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label),
  ]);
}

function drawPanel({ title, x, curves }: Panel, xLabel: string, offset: number): string[] {
  const [top, bottom] = [offset + ABOVE, offset + PANEL - BELOW];
  const across = new Axis(rangeOf([x]), LEFT, RIGHT, 10);
  const up = new Axis(rangeOf(curves.map(({ values }) => values)), bottom, top, 6);
  const lines = curves.map(({ label, values }, k) => {
    const points = outline(x, values, across).map((at) => `${across.pixel(x[at])},${up.pixel(values[at])}`);
    const style = `fill="none" stroke="${COLOURS.at(k) ?? GREY}" stroke-width="1.4"`;
    return `<polyline points="${points.join(' ')}" ${style}><title>${escaped(label)}</title></polyline>`;
  });
  return [
    text(LEFT, top - 10, title, 'font-weight="bold"'),
    ...drawGrid(across, up, top, bottom),
    ...lines.reverse(),
    ...drawLegend(curves, top),
    text((LEFT + RIGHT) / 2, bottom + 32, xLabel, 'text-anchor="middle"'),
  ];
}

export function writeSvg({ title, xLabel, panels }: Plot): string {
  const height = HEADING + PANEL * panels.length;
  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} role="img" font-family="sans-serif" font-size="12">`,
    `<title>${escaped(title)}</title>`,
    '<rect width="100%" height="100%" fill="#ffffff"/>',
    text(LEFT, 26, title, 'font-size="16" font-weight="bold"'),
    ...panels.flatMap((panel, k) => drawPanel(panel, xLabel, HEADING + PANEL * k)),
    '</svg>\n',
  ].join('\n');
}
