import type { PointValue } from '../../server/api-types';
import { path } from '../api/client';
import { useQueries } from '../api/use-query';
import type { Equipment } from '../grid/equipment';
import { groupBy } from '../grid/groups';
import { useEquipment } from '../grid/picture';
import { pointName } from '../one-line/points';
import { decimalsOf } from '../one-line/point-values';
import { Chart, type Curve } from '../parts/chart';
import { Choice } from '../parts/choice';
import { figure, type Quantity, quantityOf } from '../parts/format';
import { Blank, Loaded } from '../parts/notice';
import { PageHeading } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { setParameters, useParameter } from '../shell/router';
import { studyTitle } from '../studies/catalogue';
import { isTrusted, type Sample, type Series, seriesIn, useHistories } from './series';
import { SeriesPicker } from './series-picker';

export const SPANS = [
  [600, '10 min'],
  [3600, '1 h'],
  [6 * 3600, '6 h'],
  [86_400, '24 h'],
  [7 * 86_400, '7 days'],
] as const;

const STEPS = 600;
const REFRESH_S = { least: 2, most: 60 };
const USUAL: Series[] = [{ quantity: 'loadMw' }, { quantity: 'generationMw' }, { quantity: 'maxLoadingPct' }];

interface Trend extends Quantity {
  series: Series;
  samples: Sample[];
}

export function useSpanS(): number {
  const given = Number(useParameter('span'));
  return SPANS.some(([seconds]) => seconds === given) ? given : SPANS[0][0];
}

const show = (series: Series[]) => setParameters({ series: JSON.stringify(series) }, 'pushState');

function describe(series: Series, equipment: Equipment, points: PointValue[] = []): Quantity {
  if ('point' in series) {
    const point = points.find(({ id }) => id === series.point);
    if (!point) return { label: series.point, unit: '', decimals: 2 };
    const label = `${equipment.nameOf(point.element)}: ${pointName(point).toLowerCase()}, measured`;
    return { label, unit: point.unit, decimals: decimalsOf(point) };
  }
  const quantity = quantityOf(series.quantity);
  const subject =
    series.element === undefined ? studyTitle(series.study ?? 'estimate') : equipment.nameOf(series.element);
  return { ...quantity, label: `${subject}: ${quantity.label.toLowerCase()}` };
}

/** What is suspect is dotted, and what is stale or bad leaves a gap. */
function curvesOf({ label, samples }: Trend, pen: number): Curve[] {
  const x = samples.map(({ atS }) => atS);
  const where = (test: (sample: Sample) => boolean) => samples.map((sample) => (test(sample) ? sample.value : null));
  return [
    { label, pen, x, y: where(isTrusted) },
    { label, pen, x, y: where(({ quality }) => quality === 'suspect'), isFaint: true },
  ];
}

function Trends({ series, spanS }: { series: Series[]; spanS: number }) {
  const equipment = useEquipment();
  const everyS = Math.min(REFRESH_S.most, Math.max(REFRESH_S.least, spanS / STEPS));
  const histories = useHistories(series, spanS, STEPS, everyS);
  const points = useQueries<PointValue>(series.flatMap((each) => ('point' in each ? path`points/${each.point}` : [])));
  const trends = series.map((each, k): Trend => {
    return { ...describe(each, equipment, points.data), series: each, samples: histories.data?.[k] ?? [] };
  });
  const statistic = (
    heading: string,
    of: (trusted: Sample[], all: Sample[]) => number | null | undefined,
  ): Column<Trend> => ({
    heading,
    decimals: 0,
    cell: ({ samples, decimals, unit }) => `${figure(of(samples.filter(isTrusted), samples), decimals)} ${unit}`,
  });
  const columns: Column<Trend>[] = [
    { heading: 'Trend', cell: ({ label }) => label, fit: 'wide' },
    statistic('Least', (trusted) => Math.min(...trusted.flatMap(({ min }) => min ?? []))),
    statistic('Greatest', (trusted) => Math.max(...trusted.flatMap(({ max }) => max ?? []))),
    statistic('Latest', (trusted, all) => (trusted.at(-1) === all.at(-1) ? all.at(-1)?.value : null)),
    {
      heading: '',
      cell: (trend) => <button onClick={() => show(series.filter((each) => each !== trend.series))}>Remove</button>,
      fit: 'tight',
    },
  ];
  const byUnit = [...groupBy(trends, ({ unit }) => unit)];
  return (
    <>
      <Loaded query={histories} what="the history">
        {() =>
          byUnit.map(([unit, members]) => (
            <div key={unit} className="panel">
              {members.some(({ samples }) => samples.length > 0) ? (
                <Chart
                  curves={members.flatMap(curvesOf)}
                  yLabel={unit}
                  decimals={members[0].decimals}
                  heightRem={byUnit.length > 1 ? 17 : 30}
                  shape="steps"
                />
              ) : (
                <Blank>Nothing has been recorded of {members.map(({ label }) => label).join('; ')}.</Blank>
              )}
            </div>
          ))
        }
      </Loaded>
      <div className="panel">
        <Table rows={trends} columns={columns} empty="Add a value, and its trend appears here." />
      </div>
    </>
  );
}

export function TrendsPage() {
  const given = useParameter('series');
  const series = given === undefined ? USUAL : seriesIn(given);
  const spanS = useSpanS();
  return (
    <div className="page">
      <PageHeading title="Trends">
        <Choice label="Period" options={SPANS} value={spanS} onChange={(span) => setParameters({ span })} />
        <SeriesPicker onAdd={(added) => show([...series, added])} />
      </PageHeading>
      <Trends key={`${given ?? ''} ${spanS}`} series={series} spanS={spanS} />
    </div>
  );
}
