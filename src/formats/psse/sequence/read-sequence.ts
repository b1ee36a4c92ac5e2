// PSS/E sequence data. Version 33 joined the machines' three sections into one, and 35 added three more.
import { InputError } from '../../../engine/errors';
import type { Network } from '../../../engine/network/network';
import type { MutualCoupling } from '../../../engine/network/sequence-data';
import type { Case } from '../../case';
import type { SourceFile } from '../../source-file';
import { PsseRecord, RecordReader, layoutOf } from '../records';
import * as devices from './read-devices';
import { readLine, readMutual } from './read-lines';
import { readThreeWindings, readTwoWindings } from './read-transformers';
import { SequenceModel } from './sequence-model';

type Read = (model: SequenceModel, record: PsseRecord) => void;
type Section = [name: string, fields: string, read: Read, fieldsWithThirdBus?: string];

const STEPS = 'BZ1 BZ2 BZ3 BZ4 BZ5 BZ6 BZ7 BZ8';
const LINES: Section[] = [
  ['branch', 'I J ICKT RLINZ XLINZ BCHZ GI BI GJ BJ IPR', readLine],
  ['mutual impedance', 'I J ICKT1 K L ICKT2 RM XM BIJ1 BIJ2 BKL1 BKL2', readMutual],
];

function transformers(twoWindings: string, threeWindings: string, hasOneNeutral: boolean): Section {
  const read: Read = (model, record) =>
    record.integer('K', 0) === 0 ? readTwoWindings(model, record) : readThreeWindings(model, record, hasOneNeutral);
  return ['transformer', twoWindings, read, threeWindings];
}

const inPerUnit =
  (read: (model: SequenceModel, record: PsseRecord, scale: number) => void): Read =>
  (model, record) =>
    read(model, record, model.network.baseMva);

const noting =
  (message: string): Read =>
  (model, record) =>
    model.note(record, message);

const OLDER: Section[] = [
  ['positive-sequence machine', 'I ID R X', devices.readPositiveMachine],
  ['negative-sequence machine', 'I ID R X', devices.readNegativeMachine],
  ['zero-sequence machine', 'I ID R X', devices.readZeroMachine],
  ['negative-sequence load', 'I G B', devices.readNegativeBusLoad],
  ['zero-sequence load', 'I G B', devices.readZeroBusLoad],
  ...LINES,
  transformers('I J K ICKT CC RG1 XG1 R01 X01 RG2 XG2', 'I J K ICKT CC RG1 XG1 R01 X01 R02 X02 R03 X03', true),
  ['switched shunt', `I ${STEPS}`, inPerUnit(devices.readSwitchedShunt)],
  ['fixed shunt', 'I ID GSZERO BSZERO', inPerUnit(devices.readFixedShunt)],
];

const TWO_WINDINGS = 'I J K ICKT CZ0 CZG CC RG1 XG1 R01 X01 RG2 XG2 R02 X02';

const newer = (version: number): Section[] => [
  ['generator', 'I ID ZRPOS ZXPPDV ZXPDV ZXSDV ZRNEG ZXNEGDV ZR0 ZX0DV CZG ZRG ZXG', devices.readGenerator],
  ['load', 'I ID PNEG QNEG GRDFLG PZERO QZERO', devices.readLoad],
  ...LINES,
  transformers(`${TWO_WINDINGS} RNUTRL XNUTRL`, `${TWO_WINDINGS} RG3 XG3 R03 X03 RNUTRL XNUTRL`, false),
  ['switched shunt', version < 35 ? `I ${STEPS}` : `I ID ${STEPS}`, devices.readSwitchedShunt],
  ['fixed shunt', 'I ID GSZERO BSZERO', devices.readFixedShunt],
  ['induction machine', '', noting('The sequence data of induction machines are not modelled.')],
  ['non-conventional source table', '', noting('The tables of non-conventional sources are not modelled.')],
  ['non-conventional source', 'I ID TYP POSTBL NEGTBL IFMAX', devices.readInverter],
];

function readVersion(reader: RecordReader): number {
  const header = reader.record(layoutOf('IC REV RAW_REV'));
  if (!/^[01]$/.test(header.text('IC')) || header.text('RAW_REV') !== '') {
    header.fail(
      'this is no PSS/E sequence file, whose first line is the change code and the version, such as "0, 33".',
    );
  }
  return header.code('REV', 0, 99, 0);
}

/** Its lines are settings of PSS/E itself, and each begins with a word. */
function skipSystemWideData(reader: RecordReader): void {
  while (!reader.isAtQuit && /^\s*[A-Z]/i.test(reader.peek() ?? '')) reader.line();
  reader.hasRecord('system-wide');
}

function readSection(reader: RecordReader, model: SequenceModel, [name, fields, read, withThirdBus]: Section): void {
  const layout = layoutOf(fields);
  while (reader.hasRecord(name)) {
    const text = reader.peek() ?? '';
    const record = reader.record(layout);
    const hasThirdBus = withThirdBus !== undefined && record.integer('K', 0) !== 0;
    read(model, hasThirdBus ? new PsseRecord(text, record.place, layoutOf(withThirdBus)) : record);
  }
}

/** The file's couplings of two lines replace those that the case had. */
function withoutReplaced(couplings: MutualCoupling[], known: number): MutualCoupling[] {
  const pairOf = ({ first, second }: MutualCoupling) => [first, second].sort().join('\n');
  const read = new Set(couplings.slice(known).map(pairOf));
  return couplings.filter((coupling, k) => k >= known || !read.has(pairOf(coupling)));
}

/** The network with a `.seq` file's data added. The one given is untouched. */
export function readSequenceData(file: SourceFile, network: Network): Case {
  if (!/\S/.test(file.text)) throw new InputError('the file is empty.', { file: file.name });
  const reader = new RecordReader(file);
  const model = new SequenceModel(network);
  const version = readVersion(reader);
  if (version >= 35) skipSystemWideData(reader);

  let isPastTransformers = false;
  for (const section of version < 33 ? OLDER : newer(version)) {
    // The last sections came one by one, so a file may end before them.
    if (isPastTransformers && reader.peek() === undefined) break;
    readSection(reader, model, section);
    isPastTransformers ||= section[0] === 'transformer';
  }
  if (model.firstStray && model.found === 0) {
    throw new InputError(
      'no record names equipment of this case. Is the file for another one?',
      model.firstStray.place,
    );
  }
  const mutualCouplings = withoutReplaced(model.network.mutualCouplings, network.mutualCouplings.length);
  return { network: { ...model.network, mutualCouplings }, notes: model.notes.list() };
}
