// Lines, and the switching devices between buses.
import type { Branch } from '../../engine/network/network';
import { nameOf } from '../element-ids';
import type { RawBus, RawModel } from './raw-model';
import type { PsseRecord } from './records';

/** PSS/E's usual THRSHZ: up to this reactance a switch joins its buses outright. */
export const ZERO_IMPEDANCE_PU = 1e-4;
export const DISCONNECTOR = 3;
const FURTHER_RATINGS = [4, 5, 6, 7, 8, 9, 10, 11, 12].map((k) => `RATE${k}`);

type Ratings = Pick<Branch, 'ratingMva' | 'emergencyRatingMva' | 'shortTimeRatingMva'>;

export function readRatings(model: RawModel, record: PsseRecord, unitField: 'XFRRAT' | 'NXFRAT'): Ratings {
  const ratingMva = record.positiveOrNone('RATE1');
  if (ratingMva && model.file.header.number(unitField, 0) > 0) {
    model.note(record, 'Ratings that stand for a current at 1 pu are taken as MVA at any voltage.');
  }
  if (FURTHER_RATINGS.some((field) => record.positiveOrNone(field)))
    model.note(record, 'Ratings 4 to 12 are not modelled.');
  return {
    ratingMva,
    emergencyRatingMva: record.positiveOrNone('RATE2'),
    shortTimeRatingMva: record.positiveOrNone('RATE3'),
  };
}

export function requireApart(record: PsseRecord, ends: RawBus[]): void {
  const twice = ends.find((end, k) => ends.indexOf(end) < k);
  if (twice) record.fail(`two ends of the branch are at bus ${twice.number}.`);
}

/** The id and the nodes of a branch between buses I and J. */
export function readEnds(model: RawModel, record: PsseRecord): Pick<Branch, 'id' | 'name' | 'from' | 'to'> {
  const from = model.busOf(record, 'I');
  const to = model.busOf(record, 'J');
  requireApart(record, [from, to]);
  const circuit = record.identifier('CKT');
  return {
    id: model.claim(`${from.number}-${to.number}-${circuit}`, record.place.line),
    name: nameOf(record.text('NAME')),
    from: model.terminal(from, 'B', circuit, [to]),
    to: model.terminal(to, 'B', circuit, [from]),
  };
}

export const admittanceOrNone = (gPu: number, bPu: number): Branch['fromShunt'] =>
  gPu === 0 && bPu === 0 ? undefined : { gPu, bPu };

function readLine(model: RawModel, record: PsseRecord): Branch {
  const { id, name, from, to } = readEnds(model, record);
  const closed = record.isInService('STAT');
  if (record.number('LEN', 0) !== 0)
    model.note(record, 'Line lengths were left out, since the file does not give their unit.');
  if (record.number('MET', 1) > 1 || record.integer('J') < 0) {
    model.note(record, "A branch's metered end is not modelled.");
  }
  return {
    id,
    name,
    from,
    to,
    fromClosed: closed,
    toClosed: closed,
    rPu: record.number('R', 0),
    xPu: record.number('X'),
    bPu: record.number('B', 0),
    ratio: 1,
    shiftDeg: 0,
    fromShunt: admittanceOrNone(record.number('GI', 0), record.number('BI', 0)),
    toShunt: admittanceOrNone(record.number('GJ', 0), record.number('BJ', 0)),
    ...readRatings(model, record, 'NXFRAT'),
    transformer: undefined,
    sequence: undefined,
  };
}

export function readLines(model: RawModel): void {
  model.file.records('branch', 'branch', (record) => model.network.branches.push(readLine(model, record)));
}

/** One with more than a token reactance is a branch. */
export function readSwitchingDevices(model: RawModel): void {
  const { network } = model;
  model.file.records('switching device', 'switchingDevice', (record) => {
    if (Math.abs(record.number('X', 0)) > ZERO_IMPEDANCE_PU) {
      network.branches.push(readLine(model, record));
      return;
    }
    if (record.positiveOrNone('RATE1')) model.note(record, 'The ratings of switches are not modelled.');
    const kind = record.integer('STYPE', 1) === DISCONNECTOR ? 'disconnector' : 'breaker';
    network.switches.push({ ...readEnds(model, record), kind, closed: record.code('STAT', 0, 2, 1) !== 0 });
  });
}
