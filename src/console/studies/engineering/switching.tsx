import type { Scan, SwitchingResult } from '../../../engine/switching/result';
import { useEquipment } from '../../grid/picture';
import { Chart } from '../../parts/chart';
import { elementColumn } from '../../parts/element-link';
import { capitalised, figure } from '../../parts/format';
import { Headlines, Panel } from '../../parts/panel';
import { Table } from '../../parts/table';
import { Assumptions } from '../assumptions';
import { defineView, type ResultProps } from '../study-view';
import { Waveforms } from './waveforms';

const inPu = (pu?: number) => `${figure(pu, 2)} pu`;

function Resonances({ scan: { bus, orders, baseOhm, curves } }: { scan: Scan }) {
  const drawn = curves.map(({ breaker, impedancePu }) => ({
    label: `Breaker ${breaker}`,
    x: orders,
    y: impedancePu.map((pu) => pu * (baseOhm ?? 1)),
  }));
  return (
    <Panel title={`Harmonic impedance at ${useEquipment().nameOf(bus)}`}>
      <Chart
        curves={drawn}
        xLabel="Harmonic order"
        yLabel={baseOhm === null ? 'pu' : 'Ω'}
        decimals={2}
        heightRem={16}
      />
    </Panel>
  );
}

function Switching({ result }: ResultProps<SwitchingResult>) {
  const equipment = useEquipment();
  const { element, operation, overvoltages, statistics, scan } = result;
  const current = result.inrush ?? result.breakerCurrent;
  const spread: [string, string][] = statistics
    ? [[`Passed in 2 % of ${statistics.runs.length} runs`, inPu(statistics.overvoltage.twoPercentPu)]]
    : [];
  return (
    <>
      <Headlines
        facts={[
          [capitalised(operation), equipment.nameOf(element)],
          ['Highest voltage', inPu(overvoltages.at(0)?.peakPu)],
          ...spread,
          ['Peak current', current?.peakKa ? `${figure(current.peakKa, 2)} kA` : inPu(current?.peakPu)],
          ['Across the breaker', inPu(result.acrossBreaker?.peakPu)],
        ]}
      />
      <Waveforms key={element} result={result} firstNode={overvoltages.at(0)?.id} />
      <div className="columns">
        <Panel title="Peak voltages to earth">
          <Table
            rows={overvoltages}
            empty="No voltage was found."
            pageSize={6}
            columns={[
              elementColumn('At', equipment, 'id'),
              { heading: 'Phase', value: ({ phase }) => phase },
              { heading: 'pu', decimals: 2, value: ({ peakPu }) => peakPu },
              { heading: 'kV', decimals: 0, value: ({ peakKv }) => peakKv },
              { heading: 'At ms', decimals: 2, value: ({ atS }) => 1000 * atS },
            ]}
          />
        </Panel>
        {scan && <Resonances scan={scan} />}
      </div>
      <Assumptions assumptions={result.assumptions} />
    </>
  );
}

export const switchingView = defineView({
  study: 'switching',
  title: 'Switching',
  Result: Switching,
  subject: {
    label: 'Element to energise',
    invitation:
      'Find a line, a transformer or a capacitor bank, to see the overvoltage and inrush when it is energised.',
    lists: ['branches', 'shunts', 'loads', 'generators', 'switches'],
    options: (element) => ({ element, scan: true }),
  },
});
