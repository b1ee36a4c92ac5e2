// The sequence data of machines, loads and shunts.
import type { Generator, Load, Shunt } from '../../../engine/network/network';
import type { GeneratorSequence, ShuntSequence } from '../../../engine/network/sequence-data';
import { SHUNT_BLOCKS } from '../layouts';
import type { PsseRecord } from '../records';
import { type SequenceModel, busNumber, impedanceIn } from './sequence-model';

const SOLID = { rPu: 0, xPu: 0 };
const CZG_OHMS = 2;
/** A shunt's two sequences are of like size. Further apart than this, one is in per unit and the other in Mvar. */
const WIDEST_RATIO = 20;

const idOf = (prefix: string, record: PsseRecord) => `${prefix}${busNumber(record)}-${record.identifier('ID')}`;

function changeMachine(
  model: SequenceModel,
  record: PsseRecord,
  changes: (unit: Generator) => GeneratorSequence,
): void {
  const unit = model.find('generators', record, idOf('G', record));
  if (unit) unit.sequence = { ...unit.sequence, ...changes(unit) };
}

function changeShunt(element: Load | Shunt | undefined, changes: Partial<ShuntSequence>): void {
  if (element) element.sequence = { zeroGMw: 0, zeroBMvar: 0, ...element.sequence, ...changes };
}

/** A zero-sequence impedance that is given as 0 means an unearthed machine; one left out is the positive one. */
function earthPath(record: PsseRecord, r: string, x: string, earthing = SOLID): GeneratorSequence {
  const zero = impedanceIn(record, r, x);
  return { zero, earthing: zero || record.text(x) === '' ? earthing : undefined };
}

export function readGenerator(model: SequenceModel, record: PsseRecord): void {
  changeMachine(model, record, ({ bus, mvaBase = model.network.baseMva }) => {
    const isInOhms = record.code('CZG', 1, CZG_OHMS, 1) === CZG_OHMS && impedanceIn(record, 'ZRG', 'ZXG');
    const earthing = impedanceIn(record, 'ZRG', 'ZXG', isInOhms ? model.perOhm(record, bus, mvaBase) : 1);
    return {
      positive: impedanceIn(record, 'ZRPOS', 'ZXPPDV'),
      negative: impedanceIn(record, 'ZRNEG', 'ZXNEGDV'),
      ...earthPath(record, 'ZR0', 'ZX0DV', earthing),
    };
  });
}

/** Before version 33 a machine has a record in each of three sections. */
export const readPositiveMachine = (model: SequenceModel, record: PsseRecord): void =>
  changeMachine(model, record, () => ({ positive: impedanceIn(record, 'R', 'X'), earthing: SOLID }));
export const readNegativeMachine = (model: SequenceModel, record: PsseRecord): void =>
  changeMachine(model, record, () => ({ negative: impedanceIn(record, 'R', 'X') }));
export const readZeroMachine = (model: SequenceModel, record: PsseRecord): void =>
  changeMachine(model, record, () => earthPath(record, 'R', 'X'));

export function readInverter(model: SequenceModel, record: PsseRecord): void {
  const currentLimitPu = record.positiveOrNone('IFMAX');
  if (currentLimitPu) changeMachine(model, record, () => ({ currentLimitPu }));
  model.note(record, 'Of a non-conventional source only the current limit is read, not its tables.');
}

/** In MW and Mvar drawn at 1 pu. */
export function readLoad(model: SequenceModel, record: PsseRecord): void {
  const [gMw, bMvar] = [record.number('PNEG', 0), 0 - record.number('QNEG', 0)];
  const isEarthed = record.code('GRDFLG', 0, 1, 0) === 1;
  changeShunt(model.find('loads', record, idOf('L', record)), {
    negative: gMw === 0 && bMvar === 0 ? undefined : { gMw, bMvar },
    zeroGMw: isEarthed ? record.number('PZERO', 0) : 0,
    zeroBMvar: isEarthed ? 0 - record.number('QZERO', 0) : 0,
  });
}

/** One admittance in per unit for all the loads of a bus, which here share it equally. */
export function readNegativeBusLoad(model: SequenceModel, record: PsseRecord): void {
  const { loads, baseMva } = model.network;
  const bus = String(busNumber(record));
  const sharing = model.hasBus(record, bus) ? loads.filter((load) => load.bus === bus && load.closed) : [];
  const [gMw, bMvar] = ['G', 'B'].map((field) => (record.number(field, 0) * baseMva) / sharing.length);
  if (gMw !== 0 || bMvar !== 0) for (const load of sharing) changeShunt(load, { negative: { gMw, bMvar } });
}

/** An admittance in per unit at a bus that may have no load, so it becomes a shunt of its own. */
export function readZeroBusLoad(model: SequenceModel, record: PsseRecord): void {
  const { shunts, baseMva } = model.network;
  const bus = String(busNumber(record));
  if (!model.hasBus(record, bus)) return;
  const id = `S${bus}-ZERO`;
  const shunt = shunts.find((other) => other.id === id) ?? { id, bus, closed: true, gMw: 0, bMvar: 0 };
  if (!shunts.includes(shunt)) shunts.push(shunt);
  changeShunt(shunt, { zeroGMw: record.number('G', 0) * baseMva, zeroBMvar: record.number('B', 0) * baseMva });
}

function checkUnit(model: SequenceModel, record: PsseRecord, zeroMvar: number, positiveMvar = 0): void {
  const sizes = [Math.abs(zeroMvar), Math.abs(positiveMvar)];
  if (sizes.includes(0) || Math.max(...sizes) <= WIDEST_RATIO * Math.min(...sizes)) return;
  model.note(
    record,
    "A shunt's zero sequence is far from its positive one. Check whether it is in per unit or in Mvar.",
  );
}

/** `scale` turns the record's unit into MW and Mvar. */
export function readFixedShunt(model: SequenceModel, record: PsseRecord, scale = 1): void {
  const shunt = model.find('shunts', record, idOf('S', record));
  const [zeroGMw, zeroBMvar] = ['GSZERO', 'BSZERO'].map((field) => record.number(field, 0) * scale);
  checkUnit(model, record, zeroBMvar, shunt?.bMvar);
  changeShunt(shunt, { zeroGMw, zeroBMvar });
}

export function readSwitchedShunt(model: SequenceModel, record: PsseRecord, scale = 1): void {
  const stem = `S${busNumber(record)}-SW`;
  const shunt = model.find('shunts', record, stem + record.identifier('ID'), stem, idOf('S', record));
  const steps = Array.from({ length: SHUNT_BLOCKS }, (_, k) => record.number(`BZ${k + 1}`, 0) * scale);
  checkUnit(model, record, steps[0], shunt?.switched?.blocks.at(0)?.mvar);
  if (shunt?.switched) changeShunt(shunt, { zeroStepMvar: steps.slice(0, shunt.switched.blocks.length) });
  else if (shunt && steps.some(Boolean)) model.note(record, 'A continuously controlled shunt is taken as unearthed.');
}
