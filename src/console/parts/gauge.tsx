// Analogue indicators: where a value stands against its limits, at a glance.
import { loadingTone, type Tone } from '../grid/condition';
import { figure } from './format';
import { ToneMark } from './marks';

type Range = [least: number, most: number];

function placeOn([least, most]: Range, value: number): number {
  return most > least ? 100 * Math.min(1, Math.max(0, (value - least) / (most - least))) : 0;
}

interface BarProps {
  value: number | undefined;
  scale: Range;
  /** A limit or a target. */
  tick?: number;
  tone?: Tone;
}

export function Bar({ value, scale, tick, tone = 'normal' }: BarProps) {
  return (
    <span className={`bar ${tone}`} aria-hidden>
      {value !== undefined && <span className="bar-fill" style={{ width: `${placeOn(scale, value)}%` }} />}
      {tick !== undefined && <span className="bar-tick" style={{ left: `${placeOn(scale, tick)}%` }} />}
    </span>
  );
}

const LOADING_SCALE: Range = [0, 130];

/** A share of a rating, with a tick at 100 %. */
export function Loading({ pct }: { pct: number | undefined }) {
  const tone = loadingTone(pct);
  return (
    <span className={`metered ${tone}`}>
      <Bar value={pct} scale={LOADING_SCALE} tick={100} tone={tone} />
      <span className="metered-figure">
        <ToneMark tone={tone} /> {figure(pct)} %
      </span>
    </span>
  );
}

interface PointerProps {
  values: number[];
  scale: Range;
  normal: Range;
  tone?: Tone;
}

/** Pointers on a scale, whose normal band is shaded. */
export function Pointers({ values, scale, normal, tone = 'normal' }: PointerProps) {
  const [from, to] = normal.map((limit) => placeOn(scale, limit));
  return (
    <span className={`pointers ${tone}`} aria-hidden>
      <span className="pointers-band" style={{ left: `${from}%`, width: `${to - from}%` }} />
      {values.map((value, k) => (
        <span key={k} className="pointer" style={{ left: `${placeOn(scale, value)}%` }} />
      ))}
    </span>
  );
}
