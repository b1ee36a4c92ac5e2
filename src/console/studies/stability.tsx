import type { ScreenedFault, StabilityResult } from '../../engine/stability/result';
import { useEquipment } from '../grid/picture';
import { Chart } from '../parts/chart';
import { capitalised, counted, figure } from '../parts/format';
import { Bar } from '../parts/gauge';
import { Status } from '../parts/marks';
import { Blank } from '../parts/notice';
import { Facts, Headlines, Panel } from '../parts/panel';
import { type Column, Table } from '../parts/table';
import { setParameters, useParameter } from '../shell/router';
import { useMay } from '../shell/session';
import { RunState } from '../what-if/run-state';
import { useWhatIf } from '../what-if/use-what-if';
import { defineView, type ResultProps } from './study-view';

type Screening = NonNullable<StabilityResult['screening']>;

const MOST_CURVES = 6;

const ms = (seconds?: number) => figure(seconds === undefined ? undefined : 1000 * seconds);
const beyond = ({ criticalClearing }: ScreenedFault) => (criticalClearing === 'above' ? '> ' : '');

function Swings({ timeS, machines }: NonNullable<ScreenedFault['curves']>) {
  const equipment = useEquipment();
  const swingOf = (angles: number[]) => angles.reduce((most, angle) => Math.max(most, Math.abs(angle - angles[0])), 0);
  const widest = machines.toSorted((a, b) => swingOf(b.angleDeg) - swingOf(a.angleDeg)).slice(0, MOST_CURVES);
  const curves = widest.map(({ id, angleDeg }) => ({
    label: equipment.nameOf(id),
    x: timeS.slice(0, angleDeg.length),
    y: angleDeg,
  }));
  return (
    <Chart
      curves={curves}
      xLabel="Seconds"
      yLabel="Rotor angle from the centre of inertia, °"
      decimals={1}
      heightRem={26}
    />
  );
}

/** The screening keeps the curves of its worst faults only. Those of any other are found on demand. */
function FaultSwings({ fault, snapshot }: { fault: ScreenedFault } & Pick<ResultProps<unknown>, 'snapshot'>) {
  const { id, bus, opens, clearingS } = fault;
  const listed = useEquipment().network.listedFaults.find((each) => each.id === id) ?? { id, bus, opens, clearingS };
  const isAsked = useMay('study') && !fault.curves && fault.status === 'solved' && snapshot !== undefined;
  const request = { study: 'stability', options: { faults: [listed] }, snapshot: snapshot?.id, compare: false };
  const run = useWhatIf<StabilityResult>(isAsked ? request : undefined, id);
  const curves = fault.curves ?? run.answer?.screening?.faults.at(0)?.curves;
  if (curves) return <Swings {...curves} />;
  return isAsked && !run.answer ? <RunState run={run} /> : <Blank>No curves were kept for this fault.</Blank>;
}

function verdictOf({ status, stable, clearingMarginS = Infinity }: ScreenedFault, thinMarginS: number) {
  if (status !== 'solved')
    return {
      tone: status === 'dead' ? 'normal' : 'unknown',
      word: status === 'dead' ? 'Dead bus' : 'No solution',
    } as const;
  if (stable === false) return { tone: 'alarm', word: 'Unstable' } as const;
  return clearingMarginS < thinMarginS
    ? ({ tone: 'warning', word: 'Thin' } as const)
    : ({ tone: 'normal', word: 'Stable' } as const);
}

function faultColumns({ faults, thinMarginS }: Screening): Column<ScreenedFault>[] {
  const longestS = Math.max(
    ...faults.map(({ criticalClearingS = 0, clearingS }) => Math.max(criticalClearingS, clearingS)),
  );
  const choose = ({ id, name }: ScreenedFault) => (
    <button className="link" onClick={() => setParameters({ fault: id })}>
      {name ?? id}
    </button>
  );
  const verdict = (fault: ScreenedFault) => {
    const { tone, word } = verdictOf(fault, thinMarginS);
    return <Status tone={tone}>{word}</Status>;
  };
  return [
    { heading: 'Fault', value: ({ id, name }) => name ?? id, cell: choose },
    { heading: 'Verdict', cell: verdict },
    {
      heading: '',
      cell: ({ criticalClearingS, clearingS }) => (
        <Bar value={criticalClearingS} scale={[0, longestS]} tick={clearingS} />
      ),
    },
    { heading: 'Clears ms', decimals: 0, value: ({ clearingS }) => 1000 * clearingS },
    {
      heading: 'Critical ms',
      decimals: 0,
      value: ({ criticalClearingS }) => criticalClearingS,
      cell: (fault) => beyond(fault) + ms(fault.criticalClearingS),
    },
  ];
}

function Screened({ screening, snapshot }: { screening: Screening } & Pick<ResultProps<unknown>, 'snapshot'>) {
  const equipment = useEquipment();
  const { faults } = screening;
  const wanted = useParameter('fault');
  const chosen = faults.find(({ id }) => id === wanted) ?? faults.at(0);
  const worst = faults.find(({ status }) => status === 'solved');
  const unstable = faults.filter(({ stable }) => stable === false).length;
  return (
    <>
      <Headlines
        facts={[
          [screening.list === 'given' ? 'Listed faults' : 'Assumed faults', faults.length],
          ['Unstable', <Status tone={unstable > 0 ? 'alarm' : 'normal'}>{unstable}</Status>],
          ['Thinnest clearing margin', `${worst ? beyond(worst) : ''}${ms(worst?.clearingMarginS)} ms`],
          ['A margin is thin under', `${ms(screening.thinMarginS)} ms`],
        ]}
      />
      <div className="columns">
        <Panel title="Clearing times, the thinnest margin first">
          <Table
            rows={faults}
            columns={faultColumns(screening)}
            keyOf={({ id }) => id}
            classOf={(fault) => (fault === chosen ? 'chosen' : undefined)}
            empty="There are no faults to screen."
          />
        </Panel>
        {chosen && (
          <Panel title={`Swing curves: ${chosen.name ?? chosen.id}`}>
            <FaultSwings fault={chosen} snapshot={snapshot} />
            <Facts
              facts={[
                ['Cleared by opening', chosen.opens.map((id) => equipment.nameOf(id)).join(', ') || 'nothing'],
                ['Widest angle between two rotors', `${figure(chosen.maxSpreadDeg)}°`],
                [
                  chosen.stable ? 'First to lose step, if it cleared late' : 'First to lose step',
                  equipment.nameOf(chosen.outOfStep ?? chosen.criticalMachine ?? 'none'),
                ],
              ]}
            />
          </Panel>
        )}
      </div>
    </>
  );
}

function Stability({ result, snapshot }: ResultProps<StabilityResult>) {
  const { screening, machines, timeS, assumed, notes } = result;
  return (
    <>
      {screening && <Screened screening={screening} snapshot={snapshot} />}
      {!screening && machines.length > 0 && (
        <Panel title="Swing curves">
          <Swings timeS={timeS} machines={machines} />
        </Panel>
      )}
      {assumed.length > 0 && (
        <p className="muted">Typical dynamic data is assumed for {counted(assumed.length, 'unit')}.</p>
      )}
      {notes.slice(0, 5).map((note) => (
        <p key={note} className="muted">
          {capitalised(note)}
        </p>
      ))}
    </>
  );
}

export const stabilityView = defineView({ study: 'stability', title: 'Stability', key: 's', Result: Stability });
