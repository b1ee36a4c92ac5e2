import type { EmtResult } from '../../../engine/emt/result';
import { figure } from '../../parts/format';
import { Headlines } from '../../parts/panel';
import { defineView, type ResultProps } from '../study-view';
import { Waveforms } from './waveforms';

const largest = (peaks: number[]) => figure(Math.max(...peaks.map(Math.abs)) / 1000, 2);

function Transients({ result }: ResultProps<EmtResult>) {
  return (
    <>
      <Headlines
        facts={[
          ['Circuit', result.name ?? 'unnamed'],
          ['Highest voltage', `${largest(result.nodes.map(({ peakVolts }) => peakVolts))} kV`],
          ['Highest current', `${largest(result.currents.map(({ peakAmps }) => peakAmps))} kA`],
          ['Step', `${figure(1e6 * result.stepS, 1)} µs`],
        ]}
      />
      <Waveforms result={result} />
    </>
  );
}

export const emtView = defineView({
  study: 'emt',
  title: 'Circuit transients',
  Result: Transients,
  subject: { label: 'Circuit file', invitation: 'Choose a circuit file, to see its waveforms.' },
});
