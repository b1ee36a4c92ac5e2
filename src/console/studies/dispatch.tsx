import { useMemo } from 'react';

import type { DispatchResult, GeneratorResult, LimitResult } from '../../engine/dispatch/result';
import { reasonOf } from '../api/client';
import { useEquipment } from '../grid/picture';
import { Inset } from '../map/inset';
import { priceOverlay } from '../map/overlay';
import { ElementLink, elementColumn } from '../parts/element-link';
import { capitalised, figure, inWords, signed, valueOf } from '../parts/format';
import { Bar } from '../parts/gauge';
import { Status } from '../parts/marks';
import { Problem } from '../parts/notice';
import { Headlines, Panel } from '../parts/panel';
import { Table } from '../parts/table';
import { DispatchChanges } from './changes';
import { defineView, type ResultProps } from './study-view';

/** A smaller move is not worth asking for. */
const LEAST_MOVE_MW = 1;

export const moveOf = ({ pMw, presentMw }: GeneratorResult): number => pMw - presentMw;

/** The running units, the largest move first. */
export const byMove = (units: GeneratorResult[]): GeneratorResult[] =>
  units.filter(({ island }) => island !== undefined).sort((a, b) => Math.abs(moveOf(b)) - Math.abs(moveOf(a)));

function Move({ mw }: { mw: number }) {
  if (Math.abs(mw) < LEAST_MOVE_MW) return <span className="muted">hold</span>;
  return <strong>{`${mw > 0 ? '↑' : '↓'} ${signed(mw)}`}</strong>;
}

function Units({ units }: { units: GeneratorResult[] }) {
  const equipment = useEquipment();
  const range = ({ id, pMw, presentMw }: GeneratorResult) => {
    const unit = equipment.elements.get(id);
    const maxMw = (unit?.list === 'generators' ? unit.maxMw : undefined) ?? Math.max(pMw, presentMw);
    return <Bar value={presentMw} scale={[0, maxMw]} tick={pMw} />;
  };
  return (
    <Panel title="Advised outputs, the largest move first">
      <Table
        rows={byMove(units)}
        keyOf={({ id }) => id}
        empty="No unit is running."
        pageSize={16}
        columns={[
          elementColumn('Unit', equipment, 'id'),
          { heading: '', cell: range },
          { heading: 'Now MW', decimals: 0, value: ({ presentMw }) => presentMw },
          { heading: 'Advised', decimals: 0, value: ({ pMw }) => pMw },
          { heading: 'Move', decimals: 0, value: moveOf, cell: (unit) => <Move mw={moveOf(unit)} /> },
          { heading: 'Per MWh', decimals: 2, value: ({ incrementalCostPerMwh }) => incrementalCostPerMwh },
          { heading: 'Held by', value: ({ limit }) => limit && inWords(limit), fit: 'tight' },
        ]}
      />
    </Panel>
  );
}

function Limits({ limits }: { limits: LimitResult[] }) {
  const equipment = useEquipment();
  return (
    <Panel title="Binding limits">
      <Table
        rows={limits.filter(({ state }) => state !== 'clear')}
        empty="No limit holds the dispatch back."
        pageSize={8}
        columns={[
          {
            heading: 'State',
            value: ({ state }) => state,
            cell: ({ state }) => <Status tone={state === 'violated' ? 'alarm' : 'normal'}>{capitalised(state)}</Status>,
          },
          elementColumn('On', equipment, 'element'),
          {
            heading: 'Kind',
            cell: ({ kind, outage }) =>
              outage === undefined ? (
                inWords(kind)
              ) : (
                <>
                  After losing <ElementLink id={outage} />
                </>
              ),
          },
          { heading: 'MW', decimals: 0, value: ({ valueMw }) => valueMw },
          { heading: 'Limit MW', decimals: 0, value: ({ limitMw }) => limitMw },
          { heading: 'Shadow price per MWh', decimals: 2, value: ({ shadowPricePerMwh }) => shadowPricePerMwh },
        ]}
      />
    </Panel>
  );
}

function Prices({ result }: ResultProps<DispatchResult>) {
  const equipment = useEquipment();
  const overlay = useMemo(() => priceOverlay(result), [result]);
  return (
    <Panel title="Prices per MWh">
      <Inset caption="Blue is cheaper, and brown dearer" overlay={overlay} />
      <Table
        rows={result.buses.toSorted((a, b) => b.pricePerMwh - a.pricePerMwh)}
        empty="No bus has a price."
        pageSize={5}
        columns={[
          elementColumn('Bus', equipment, 'id'),
          { heading: 'Price', decimals: 2, value: ({ pricePerMwh }) => pricePerMwh },
          { heading: 'Energy', decimals: 2, value: ({ energyPerMwh }) => energyPerMwh },
          { heading: 'Losses', decimals: 2, value: ({ lossPerMwh }) => lossPerMwh },
          { heading: 'Congestion', decimals: 2, value: ({ congestionPerMwh }) => congestionPerMwh },
        ]}
      />
    </Panel>
  );
}

function Dispatch({ result }: ResultProps<DispatchResult>) {
  const { status, reason, notes, savingPerHour, islands, acCheck } = result;
  return (
    <>
      <Headlines
        facts={[
          ['Schedule', <Status tone={status === 'optimal' ? 'normal' : 'warning'}>{capitalised(status)}</Status>],
          ['Cost per hour', figure(result.costPerHour)],
          [savingPerHour < 0 ? 'Dearer than now, per hour' : 'Saving per hour', figure(Math.abs(savingPerHour))],
          ['Energy per MWh', figure(islands.at(0)?.energyPricePerMwh, 2)],
          ['Losses', valueOf('pMw', result.lossesMw)],
          [
            'AC check',
            <Status tone={acCheck && acCheck.status !== 'passed' ? 'warning' : 'normal'}>
              {capitalised(acCheck?.status ?? 'not made')}
            </Status>,
          ],
        ]}
      />
      {reason !== undefined && <Problem tone="warning">{reasonOf(reason)}</Problem>}
      <Limits limits={result.limits} />
      <div className="columns">
        <Units units={result.generators} />
        <Prices result={result} />
      </div>
      {notes.map((note) => (
        <p key={note} className="muted">
          {capitalised(note)}
        </p>
      ))}
    </>
  );
}

export const dispatchView = defineView({
  study: 'dispatch',
  title: 'Dispatch',
  key: 'd',
  Result: Dispatch,
  Changes: DispatchChanges,
});
