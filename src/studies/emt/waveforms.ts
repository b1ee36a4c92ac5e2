// Waveforms as files: CSV, COMTRADE and SVG.
import type { EmtResult } from '../../engine/emt/result';
import { writeComtrade } from '../../formats/comtrade';
import { writeCsv } from '../../formats/csv';
import { type Panel, writeSvg } from '../../formats/plot/write-svg';

export type Waveforms = Pick<EmtResult, 'name' | 'frequencyHz' | 'timeS' | 'nodes' | 'currents' | 'signals'>;

export function channelsOf({ nodes, currents, signals }: Waveforms): EmtResult['signals'] {
  return [
    ...nodes.map(({ id, volts, peakVolts, peakAtS }) => ({ id, unit: 'V', values: volts, peak: peakVolts, peakAtS })),
    ...currents.map(({ id, amps, peakAmps, peakAtS }) => ({ id, unit: 'A', values: amps, peak: peakAmps, peakAtS })),
    ...signals,
  ];
}

function asCsv(waveforms: Waveforms): string {
  const channels = channelsOf(waveforms);
  return writeCsv({
    columns: [{ heading: 'Time s' }, ...channels.map(({ id, unit }) => ({ heading: `${id} ${unit}` }))],
    rows: waveforms.timeS.map((timeS, k) => [timeS, ...channels.map(({ values }) => values[k])]),
  });
}

function asComtrade(waveforms: Waveforms): Record<string, string> {
  const { name = 'Transient study', frequencyHz, timeS } = waveforms;
  const intervalS = timeS.length > 1 ? timeS[1] - timeS[0] : 1;
  return writeComtrade({ station: name, frequencyHz, intervalS, channels: channelsOf(waveforms) });
}

const QUANTITIES: Partial<Record<string, string>> = { V: 'Voltage', A: 'Current' };

/** A panel for each unit, with the largest waveforms first, as those get the colours. */
function asSvg(waveforms: Waveforms): string {
  const channels = channelsOf(waveforms).sort((a, b) => Math.abs(b.peak) - Math.abs(a.peak));
  const x = waveforms.timeS.map((timeS) => 1e3 * timeS);
  const panelOf = (unit: string): Panel => {
    const own = channels.filter((channel) => channel.unit === unit);
    const isKilo = unit in QUANTITIES && Math.abs(own[0].peak) >= 1e4;
    const curves = own.map(({ id, values }) => ({
      label: id,
      values: isKilo ? values.map((value) => value / 1e3) : values,
    }));
    return { title: `${QUANTITIES[unit] ?? 'Signal'} (${isKilo ? 'k' : ''}${unit})`, x, curves };
  };
  const units = new Set(channelsOf(waveforms).map(({ unit }) => unit));
  return writeSvg({
    title: waveforms.name ?? 'Electromagnetic transients',
    xLabel: 'Time (ms)',
    panels: [...units].map(panelOf),
  });
}

export const waveformWriters = {
  waveforms: { description: 'write the waveforms as CSV', write: (result: Waveforms) => ({ '.csv': asCsv(result) }) },
  comtrade: { description: 'write the waveforms as COMTRADE: a .cfg and a .dat file', write: asComtrade },
  plot: { description: 'draw the waveforms as SVG', write: (result: Waveforms) => ({ '.svg': asSvg(result) }) },
};
