import { useEffect, useMemo, useRef } from 'react';
import uPlot from 'uplot';

import { type Palette, usePalette } from '../shell/palette';
import { dateAndTime, figure, timeOfDay } from './format';
import { useSize } from './use-size';

export interface Curve {
  label: string;
  /** Rising. */
  x: number[];
  /** Null leaves a gap. */
  y: (number | null)[];
  /** Its place among the colours and dashes. Left out, its place in the list. */
  pen?: number;
  /** Dotted, and left out of the legend: a less certain part of the curve with the same pen. */
  isFaint?: boolean;
}

interface Axes {
  /** Left out, x is the time in seconds since 1970. */
  xLabel?: string;
  yLabel: string;
  decimals: number;
  /** In `steps`, a value holds until the next. Left out, straight lines. */
  shape?: 'steps' | 'bars';
}

type Pen = Omit<Curve, 'x' | 'y'>;

const DASHES = [[], [9, 3], [], [9, 3, 2, 3], [], [4, 3]];
const DOTTED = [2, 4];
const DAY_S = 86_400;

function timeLabels(_: uPlot, ticks: number[]): string[] {
  const stepS = ticks.length > 1 ? ticks[1] - ticks[0] : 0;
  const day = (s: number) => new Date(1000 * s).toLocaleDateString('en-GB', { day: 'numeric', month: 'short' });
  return ticks.map((s) => (stepS >= DAY_S ? day(s) : timeOfDay(1000 * s).slice(0, stepS >= 60 ? 5 : 8)));
}

/** All with the decimals that the step between them needs. */
function numberLabels(_: uPlot, ticks: number[]): string[] {
  const decimalsOf = (tick: number) => tick.toFixed(9).replace(/0*$/, '').split('.')[1].length;
  const decimals = Math.max(...ticks.map(decimalsOf));
  return ticks.map((tick) => figure(tick, decimals));
}

function seriesOf({ label, pen, isFaint }: Pen, k: number, axes: Axes, palette: Palette): uPlot.Series {
  return {
    label,
    class: isFaint ? 'unlisted' : undefined,
    stroke: palette.pens[(pen ?? k) % palette.pens.length],
    dash: isFaint ? DOTTED : DASHES[(pen ?? k) % DASHES.length],
    width: 1.75 * palette.scale,
    points: { show: false },
    value: (_, value: number | null) => (value === null ? '' : figure(value, axes.decimals)),
    ...(axes.shape === 'steps' && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
    ...(axes.shape === 'bars' && { paths: uPlot.paths.bars?.({ size: [0.6, 12] }), fill: palette.wire }),
  };
}

function optionsOf(pens: Pen[], axes: Axes, palette: Palette): Omit<uPlot.Options, 'width' | 'height'> {
  const { xLabel, yLabel } = axes;
  const font = `${12 * palette.scale}px ${palette.font}`;
  const rule = { stroke: palette.rule, width: 1 };
  const axis = { stroke: palette.muted, font, labelFont: font, labelSize: 20 * palette.scale, grid: rule, ticks: rule };
  const isTime = xLabel === undefined;
  const xValue = (x: number) => (isTime ? dateAndTime(1000 * x) : figure(x, 2));
  return {
    scales: {
      x: { time: isTime },
      ...(axes.shape === 'bars' && { y: { range: { min: { soft: 0, mode: 1 }, max: { pad: 0.1 } } } }),
    },
    legend: {
      markers: { dash: (_, k) => (DASHES[(pens[k - 1].pen ?? k - 1) % DASHES.length].length > 0 ? 'dashed' : 'solid') },
    },
    cursor: { y: false, ...(isTime && { sync: { key: 'time' } }) },
    axes: [
      {
        ...axis,
        label: xLabel,
        size: 32 * palette.scale,
        space: 80 * palette.scale,
        values: isTime ? timeLabels : numberLabels,
      },
      { ...axis, label: yLabel, size: 60 * palette.scale, values: numberLabels },
    ],
    series: [
      { label: xLabel ?? 'Time', value: (_, x: number | null) => (x === null ? '' : xValue(x)) },
      ...pens.map((pen, k) => seriesOf(pen, k, axes, palette)),
    ],
  };
}

/** Drag across it to zoom in, and click twice to zoom out. */
export function Chart({ curves, heightRem = 20, ...axes }: Axes & { curves: Curve[]; heightRem?: number }) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const { width } = useSize(box);
  const palette = usePalette();
  const data = useMemo(() => uPlot.join(curves.map(({ x, y }) => [x, y])), [curves]);
  // The plot is built again only when its design changes, and not for new data.
  const design = JSON.stringify([curves.map(({ x, y, ...pen }) => pen), axes]);

  useEffect(() => {
    if (!box.current || width === 0) return undefined;
    const options = optionsOf(...(JSON.parse(design) as [Pen[], Axes]), palette);
    const made = new uPlot({ ...options, width, height: heightRem * palette.remPx }, undefined, box.current);
    plot.current = made;
    return () => made.destroy();
  }, [design, palette, width, heightRem]);

  useEffect(() => {
    if (!plot.current) return;
    const { scales, data: shown } = plot.current;
    const isZoomed = shown[0].length > 0 && (scales.x.min ?? -Infinity) > shown[0][0];
    plot.current.setData(data, !isZoomed);
    if (isZoomed) plot.current.redraw();
  }, [data, design, palette, width, heightRem]);

  return <div ref={box} className="chart" role="figure" aria-label={axes.yLabel} />;
}
