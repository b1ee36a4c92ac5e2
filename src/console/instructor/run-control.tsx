import type { Progress } from '../../training/exercises/progress';
import { send } from '../api/client';
import { Choice } from '../parts/choice';
import { attempt, Command } from '../parts/command';
import { DialogButton } from '../parts/dialog';
import { ElementLink } from '../parts/element-link';
import { capitalised, figure, stopwatch } from '../parts/format';
import { Bar } from '../parts/gauge';
import { Problem } from '../parts/notice';
import { Facts, Panel } from '../parts/panel';
import { Table } from '../parts/table';

const SPEEDS = [0.5, 1, 2, 5, 10, 30].map((speed) => [speed, `×${speed}`] as const);

export interface RunProps {
  progress: Progress;
  onChange: () => void;
}

function Pace({ progress: { state, speed }, onChange }: RunProps) {
  const change = (pace: object) => send('PATCH', 'simulator', pace).then(onChange);
  if (state === 'ended') return null;
  return (
    <div className="row">
      <Command run={() => change({ paused: state === 'running' })}>{state === 'running' ? 'Pause' : 'Go on'}</Command>
      <Choice
        label="Speed"
        options={SPEEDS}
        value={speed}
        onChange={(chosen) => void attempt(() => change({ speed: chosen }))}
      />
      <DialogButton
        label="End…"
        title="End this run?"
        submit="End the run"
        onSubmit={() => send('POST', 'simulator/end').then(onChange)}
      />
    </div>
  );
}

export function RunControl(props: RunProps) {
  const { title, briefing, state, timeS, durationS, keepingUp, islands, synchroscopes, upcoming } = props.progress;
  return (
    <Panel title={title} tools={<Pace {...props} />}>
      {briefing && <p>{briefing}</p>}
      <p className="run-clock">
        <strong>{capitalised(state)}</strong> {stopwatch(timeS)} {durationS !== null && `of ${stopwatch(durationS)}`}
        {durationS !== null && <Bar value={timeS} scale={[0, durationS]} />}
      </p>
      {!keepingUp && <Problem tone="warning">The machine is too slow for this speed.</Problem>}
      <Table
        rows={islands}
        empty="The whole grid is dead."
        columns={[
          { heading: 'The island of', cell: ({ reference }) => <ElementLink id={reference} /> },
          { heading: 'Buses', decimals: 0, value: ({ busCount }) => busCount },
          { heading: 'Load MW', decimals: 0, value: ({ loadMw }) => loadMw },
          { heading: 'True frequency Hz', decimals: 3, value: ({ frequencyHz }) => frequencyHz },
        ]}
      />
      <Facts
        facts={synchroscopes.map(({ element, slipHz, angleDeg, voltagePu }) => [
          `${element} waits to close`,
          `${figure(slipHz, 2)} Hz, ${figure(angleDeg)}° and ${figure(voltagePu, 3)} pu apart`,
        ])}
      />
      {upcoming.length > 0 && (
        <Table
          rows={upcoming}
          empty=""
          pageSize={6}
          columns={[
            { heading: 'At', cell: ({ atS }) => stopwatch(atS), fit: 'tight' },
            { heading: 'Still to come', value: ({ message }) => capitalised(message) },
          ]}
        />
      )}
    </Panel>
  );
}
