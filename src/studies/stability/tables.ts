import type { StabilityResult } from '../../engine/stability/result';
import { type Table, tableOf } from '../../formats/table';

const least = (values: number[]) => (values.length > 0 ? values.reduce((a, b) => Math.min(a, b)) : undefined);
const most = (values: number[]) => (values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : undefined);

/** Every curve, a row an instant. */
export function curveTable({ timeS, frequencyHz, machines, buses }: StabilityResult): Table {
  const curves: [heading: string, values: number[]][] = [
    ['Time s', timeS],
    ['Frequency Hz', frequencyHz],
    ...machines.map(({ id, angleDeg }): [string, number[]] => [`${id} angle deg`, angleDeg]),
    ...machines.map(({ id, speedPu }): [string, number[]] => [`${id} speed pu`, speedPu]),
    ...[...machines, ...buses].map(({ id, vmPu }): [string, number[]] => [`${id} voltage pu`, vmPu]),
  ];
  const columns = curves.map(([heading]) => ({ heading }));
  return { name: 'curves', title: 'Curves', columns, rows: timeS.map((_, k) => curves.map(([, values]) => values[k])) };
}

export function stabilityTables({ screening, machines, buses, assumed, notes }: StabilityResult): Table[] {
  const typical = new Set(assumed);
  return [
    tableOf('faults', screening?.list === 'assumed' ? 'Faults (an assumed list)' : 'Faults', screening?.faults ?? [], [
      ['Fault', ({ id }) => id],
      ['Bus', ({ bus }) => bus],
      ['Opens', ({ opens }) => opens.join(', ')],
      ['Verdict', ({ status, stable }) => (stable === null ? status : stable ? 'stable' : 'unstable')],
      ['Clearing s', ({ clearingS }) => clearingS, 3],
      ['Critical s', ({ criticalClearingS }) => criticalClearingS, 3],
      ['Search', ({ criticalClearing }) => criticalClearing],
      ['Margin s', ({ clearingMarginS }) => clearingMarginS, 3],
      ['Spread deg', ({ maxSpreadDeg }) => maxSpreadDeg, 1],
      ['Critical machine', ({ criticalMachine }) => criticalMachine],
      ['Separated', ({ separated }) => separated?.join(', ')],
    ]),
    tableOf('machines', 'Machines', machines, [
      ['Machine', ({ id }) => id],
      ['Data', ({ id }) => (typical.has(id) ? 'assumed' : 'given')],
      ['Start deg', ({ angleDeg }) => angleDeg.at(0), 1],
      ['Least deg', ({ angleDeg }) => least(angleDeg), 1],
      ['Most deg', ({ angleDeg }) => most(angleDeg), 1],
      ['Least speed pu', ({ speedPu }) => least(speedPu), 4],
      ['Most speed pu', ({ speedPu }) => most(speedPu), 4],
      ['Least V pu', ({ vmPu }) => least(vmPu), 3],
      ['Last V pu', ({ vmPu }) => vmPu.at(-1), 3],
    ]),
    tableOf('buses', 'Buses', buses, [
      ['Bus', ({ id }) => id],
      ['Least V pu', ({ vmPu }) => least(vmPu), 3],
      ['Most V pu', ({ vmPu }) => most(vmPu), 3],
      ['Last V pu', ({ vmPu }) => vmPu.at(-1), 3],
    ]),
    tableOf('notes', 'Notes', notes, [['Note', (note) => note]]),
  ];
}

export const frequencyRange = ({ frequencyHz }: StabilityResult) => ({
  minFrequencyHz: least(frequencyHz),
  maxFrequencyHz: most(frequencyHz),
});
