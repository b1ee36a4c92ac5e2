import { Link } from '../shell/router';
import { isTrusted, type Sample, type Series, trendAddress, useHistories } from './series';

const SPAN_S = 900;
const STEPS = 90;
const REFRESH_S = 5;
/** The scale spans at least this share of the value, so that noise does not look like a swing. */
const LEAST_RANGE = 0.01;

/** In a box of 100 by 100. It starts with the history, where that is shorter than the span. */
function pathOf(samples: Sample[]): string {
  const values = samples.filter(isTrusted).flatMap(({ value }) => value ?? []);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const range = Math.max(most - least, LEAST_RANGE * Math.abs(most)) || 1;
  const [fromS, toS] = [samples[0].atS, samples[samples.length - 1].atS];
  const isDrawn = (sample?: Sample) => sample !== undefined && sample.value !== null && isTrusted(sample);
  const moves = samples.map((sample, k) => {
    if (!isDrawn(sample)) return '';
    const x = (100 * (sample.atS - fromS)) / (toS - fromS || 1);
    const y = 50 - (90 * ((sample.value ?? 0) - (least + most) / 2)) / range;
    return k > 0 && isDrawn(samples[k - 1]) ? `H${x.toFixed(1)}V${y.toFixed(1)}` : `M${x.toFixed(1)} ${y.toFixed(1)}`;
  });
  return moves.join('');
}

function History({ series }: { series: Series }) {
  const { data, error } = useHistories([series], SPAN_S, STEPS, REFRESH_S);
  const samples = data?.[0];
  if (error !== undefined) return <small>No trend</small>;
  if (!samples?.length) return <small>{samples ? 'No history yet' : 'Loading…'}</small>;
  return (
    <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
      <path d={pathOf(samples)} />
    </svg>
  );
}

/** The last quarter of an hour, leading to the full trend. */
export function Sparkline({ series }: { series: Series }) {
  const address = trendAddress([series]);
  return (
    <Link className="sparkline" to={address} title="Open the trend" aria-label="Open the trend">
      <History key={address} series={series} />
    </Link>
  );
}
