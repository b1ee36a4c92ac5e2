import { useState } from 'react';

import type { EmtResult } from '../../../engine/emt/result';
import { groupBy } from '../../grid/groups';
import { Chart } from '../../parts/chart';
import { Select } from '../../parts/choice';
import { Panel } from '../../parts/panel';

interface Channel {
  id: string;
  unit: string;
  values: number[];
}

const inThousands = (values: number[]) => values.map((value) => value / 1000);

/** `BUS.a`, `BUS.b` and `BUS.c` are drawn together. */
function Channels({
  title,
  timeS,
  channels,
  first,
}: {
  title: string;
  timeS: number[];
  channels: Channel[];
  first?: string;
}) {
  const places = groupBy(channels, ({ id }) => id.replace(/\.[abcn]$/, ''));
  const [chosen, setChosen] = useState(first);
  const place = chosen !== undefined && places.has(chosen) ? chosen : [...places.keys()].at(0);
  if (place === undefined) return null;
  const drawn = places.get(place) ?? [];
  const x = timeS.map((seconds) => 1000 * seconds);
  const choice = (
    <Select
      label={title}
      options={[...places.keys()].map((name) => [name, name] as const)}
      value={place}
      onChange={setChosen}
    />
  );
  return (
    <Panel title={title} tools={choice}>
      <Chart
        curves={drawn.map(({ id, values }) => ({ label: id, x, y: values }))}
        xLabel="Milliseconds"
        yLabel={drawn[0].unit}
        decimals={3}
      />
    </Panel>
  );
}

type WaveformsProps = { result: Pick<EmtResult, 'timeS' | 'nodes' | 'currents' | 'signals'>; firstNode?: string };

export function Waveforms({ result: { timeS, nodes, currents, signals }, firstNode }: WaveformsProps) {
  return (
    <div className="columns">
      <Channels
        title="Voltages"
        timeS={timeS}
        first={firstNode}
        channels={nodes.map(({ id, volts }) => ({ id, unit: 'kV', values: inThousands(volts) }))}
      />
      <Channels
        title="Currents"
        timeS={timeS}
        channels={currents.map(({ id, amps }) => ({ id, unit: 'kA', values: inThousands(amps) }))}
      />
      <Channels title="Signals" timeS={timeS} channels={signals} />
    </div>
  );
}
