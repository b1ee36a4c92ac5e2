import type { ReactNode } from 'react';

import type { PointValue } from '../../server/api-types';
import { type List, withQuery } from '../api/client';
import { useQuery } from '../api/use-query';
import { VOLTAGE_SCALE } from '../explorer/element-facts';
import { islandsOf, limitsPassed, spinningReserve, type Tone } from '../grid/condition';
import { useEquipment, usePicture } from '../grid/picture';
import { useLive } from '../live/live';
import { type Standing, useStanding } from '../live/use-study';
import { figure } from '../parts/format';
import { Bar, Pointers } from '../parts/gauge';
import { ToneMark } from '../parts/marks';
import { Veil } from '../parts/standing';
import { Link } from '../shell/router';
import { type Series, trendAddress } from '../trends/series';
import { Sparkline } from '../trends/sparkline';

/** Either side of the nominal frequency. */
const BAND_HZ = { normal: 0.2, alarm: 0.5, scale: 0.6 };

interface SignProps {
  title: string;
  value: string;
  unit: string;
  note: string;
  tone?: Tone;
  standing: Standing;
  trend?: Series;
  /** Where a click leads, if not to the trend. */
  page?: string;
  children: ReactNode;
}

function Sign({ title, value, unit, note, tone = 'normal', standing, trend, page, children }: SignProps) {
  return (
    <Veil standing={standing} className="panel sign">
      <div>
        <h2>
          <Link to={page ?? trendAddress(trend ? [trend] : [])}>{title}</Link>
        </h2>
        <p className={`sign-value ${tone}`}>
          <ToneMark tone={tone} /> {value} <small>{unit}</small>
        </p>
      </div>
      {trend && <Sparkline series={trend} />}
      {children}
      <p className="sign-note">{note}</p>
    </Veil>
  );
}

/** From the first trusted meter in the main island. The pointers show every island. */
function Frequency() {
  const equipment = useEquipment();
  const { grid } = usePicture();
  const { data, error } = useQuery<List<PointValue>>(withQuery('points', { quantity: 'frequency-hz', limit: 200 }), {
    everyS: 2,
  });
  const isLive = useLive('connection') === 'live';
  const islands = islandsOf(equipment, grid);
  const trusted = (data?.items ?? []).filter(({ quality, value }) => quality === 'good' && value);
  const byIsland = new Map(trusted.toReversed().map((point) => [islands.get(point.element) ?? 1, point]));
  const meter = byIsland.get(1);
  const values = [...byIsland.values()].map(({ value }) => value ?? 0);
  const nominal = equipment.network.frequencyHz;
  const around = (hz: number): [number, number] => [nominal - hz, nominal + hz];
  const offHz = Math.max(0, ...values.map((hz) => Math.abs(hz - nominal)));
  const tone = offHz > BAND_HZ.alarm ? 'alarm' : offHz > BAND_HZ.normal ? 'warning' : 'normal';
  const absence = data ? 'No frequency meter can be trusted' : 'Reading the meters…';
  const others = [...byIsland].flatMap(([island, { value }]) =>
    island > 1 ? `island ${island}: ${figure(value, 2)} Hz` : [],
  );
  const note = meter ? [`At ${equipment.nameOf(meter.element)}`, ...others].join('; ') : absence;
  return (
    <Sign
      title="Frequency"
      value={figure(meter?.value, 3)}
      unit="Hz"
      note={error ?? note}
      tone={tone}
      standing={{ health: meter && !error && isLive ? 'ok' : 'stale' }}
      trend={meter && { point: meter.id }}
    >
      <Pointers values={values} scale={around(BAND_HZ.scale)} normal={around(BAND_HZ.normal)} tone={tone} />
    </Sign>
  );
}

export function VitalSigns() {
  const { network } = useEquipment();
  const { grid } = usePicture();
  const { status, ...standing } = useStanding('estimate');
  const total = (name: string) => (typeof status?.summary?.[name] === 'number' ? status.summary[name] : undefined);
  const { reserveMw, largestUnitMw } = spinningReserve(network, grid);
  const knownReserveMw = grid.snapshot && reserveMw;
  const capacityMw = (total('generationMw') ?? 0) + reserveMw;
  const reserveTone = reserveMw < largestUnitMw ? 'warning' : 'normal';
  const outside = limitsPassed(network, grid).voltages;
  const voltageTone = outside.length > 0 ? 'alarm' : 'normal';
  const { minVmPu = VOLTAGE_SCALE[0], maxVmPu = VOLTAGE_SCALE[1] } = outside.at(0) ?? network.buses[0];
  const extremes = [total('minVmPu'), total('maxVmPu')];
  return (
    <div className="signs">
      <Frequency />
      <Sign
        title="Load"
        value={figure(total('loadMw'))}
        unit="MW"
        note={`Of ${figure(grid.snapshot && capacityMw)} MW running; losses ${figure(total('lossesMw'))} MW`}
        standing={standing}
        trend={{ quantity: 'loadMw' }}
      >
        <Bar value={total('loadMw')} scale={[0, capacityMw]} />
      </Sign>
      <Sign
        title="Spinning reserve"
        value={figure(knownReserveMw)}
        unit="MW"
        note={`The largest unit gives ${figure(grid.snapshot && largestUnitMw)} MW`}
        tone={reserveTone}
        standing={standing}
        page="/studies/dispatch"
      >
        <Bar
          value={knownReserveMw}
          scale={[0, Math.max(3 * largestUnitMw, 1.1 * reserveMw)]}
          tick={largestUnitMw}
          tone={reserveTone}
        />
      </Sign>
      <Sign
        title="Lowest voltage"
        value={figure(extremes[0], 3)}
        unit="pu"
        note={`The highest is ${figure(extremes[1], 3)} pu${outside.length > 0 ? `; ${outside.length} outside limits` : ''}`}
        tone={voltageTone}
        standing={standing}
        trend={{ quantity: 'minVmPu' }}
        page="/network?overlay=voltage"
      >
        <Pointers
          values={extremes.filter((vmPu) => vmPu !== undefined)}
          scale={VOLTAGE_SCALE}
          normal={[minVmPu, maxVmPu]}
          tone={voltageTone}
        />
      </Sign>
    </div>
  );
}
