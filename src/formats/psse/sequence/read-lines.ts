// The zero sequence of lines, and their mutual coupling.
import type { MutualCoupling } from '../../../engine/network/sequence-data';
import { admittanceOrNone } from '../read-branches';
import type { PsseRecord } from '../records';
import { type SequenceModel, impedanceIn } from './sequence-model';

/** Stands for the 0 with which PSS/E marks a line that passes no zero-sequence current. */
const OPEN = { rPu: 0, xPu: 1e6 };

export function readLine(model: SequenceModel, record: PsseRecord): void {
  const found = model.branch(record, 'I', 'J', 'ICKT');
  if (!found) return;
  const { branch, isTurned } = found;
  const [atI, atJ] = ['I', 'J'].map((end) =>
    admittanceOrNone(record.number(`G${end}`, 0), record.number(`B${end}`, 0)),
  );
  const zero = impedanceIn(record, 'RLINZ', 'XLINZ');
  if (!zero) model.note(record, 'A line with a zero-sequence impedance of 0 was taken as open in that sequence.');
  if (record.number('IPR', 0) > 0) model.note(record, 'The varistor across a series capacitor is not modelled.');
  branch.sequence = {
    ...branch.sequence,
    zero: zero ?? OPEN,
    zeroBPu: record.number('BCHZ', 0),
    zeroFromShunt: isTurned ? atJ : atI,
    zeroToShunt: isTurned ? atI : atJ,
  };
}

function spanOf(record: PsseRecord, name: string, isTurned: boolean): MutualCoupling['firstSpan'] {
  const [start, end] = [record.nonNegative(`${name}1`, 0), record.number(`${name}2`, 1)];
  if (end <= start || end > 1) record.refuse(`${name}2`, `above ${name}1, and at most 1`);
  if (start === 0 && end === 1) return undefined;
  return isTurned ? { start: 1 - end, end: 1 - start } : { start, end };
}

export function readMutual(model: SequenceModel, record: PsseRecord): void {
  const first = model.branch(record, 'I', 'J', 'ICKT1');
  const second = first && model.branch(record, 'K', 'L', 'ICKT2');
  if (!first || !second) return;
  if (first.branch === second.branch) record.fail('a line is coupled with itself.');
  if (first.branch.transformer ?? second.branch.transformer)
    record.fail('only lines can be coupled, not transformers.');
  const impedance = impedanceIn(record, 'RM', 'XM', first.isTurned === second.isTurned ? 1 : -1);
  if (!impedance) return;
  model.network.mutualCouplings.push({
    first: first.branch.id,
    second: second.branch.id,
    ...impedance,
    firstSpan: spanOf(record, 'BIJ', first.isTurned),
    secondSpan: spanOf(record, 'BKL', second.isTurned),
  });
}
