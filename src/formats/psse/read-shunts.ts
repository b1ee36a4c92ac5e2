import type { SwitchedShunt } from '../../engine/network/control-data';
import type { Shunt } from '../../engine/network/network';
import { SHUNT_BLOCKS } from './layouts';
import type { RawBus, RawModel } from './raw-model';
import type { PsseRecord } from './records';

const MODSW = { locked: 0, discrete: 1, continuous: 2, last: 6 } as const;
const MOST_STEPS = 1000;

export function readFixedShunts(model: RawModel): void {
  model.file.records('fixed shunt', 'fixedShunt', (record) => {
    const at = model.busOf(record, 'I');
    const identifier = record.identifier('ID');
    model.network.shunts.push({
      id: model.claim(`S${at.number}-${identifier}`, record.place.line),
      bus: model.terminal(at, 'F', identifier),
      closed: record.isInService('STATUS'),
      gMw: record.number('GL', 0),
      bMvar: record.number('BL', 0),
    });
  });
}

/** The first block with no steps or no susceptance ends the list. */
function readBlocks(model: RawModel, record: PsseRecord): SwitchedShunt['blocks'] {
  const blocks: SwitchedShunt['blocks'] = [];
  for (let k = 1; k <= SHUNT_BLOCKS; k++) {
    const block = { steps: record.code(`N${k}`, 0, MOST_STEPS, 0), mvar: record.number(`B${k}`, 0) };
    if (block.steps === 0 || block.mvar === 0) break;
    if (record.isInService(`S${k}`)) blocks.push(block);
    else model.note(record, 'A block of a switched shunt that is out of service was left out.');
  }
  return blocks;
}

function readControl(
  model: RawModel,
  record: PsseRecord,
  at: RawBus,
  own: string,
): Pick<Shunt, 'switched' | 'compensator'> {
  const blocks = readBlocks(model, record);
  const mode = record.code('MODSW', MODSW.locked, MODSW.last, MODSW.discrete);
  if (mode === MODSW.locked) return { switched: { blocks } };
  const minVmPu = record.number('VSWLO', 1);
  const maxVmPu = record.number('VSWHI', 1);
  if (mode > MODSW.continuous || minVmPu <= 0 || maxVmPu <= 0) {
    model.note(
      record,
      'A switched shunt that holds no band of voltage stays where it is; its control is not modelled.',
    );
    return { switched: { blocks } };
  }
  const regulatedBus = model.remoteNode(record, 'SWREG', at);
  if (mode === MODSW.discrete) {
    if (record.integer('ADJM', 0) !== 0)
      model.note(record, 'Blocks switch in the order listed, not to the nearest total (ADJM 1).');
    return { switched: { blocks, control: { bus: regulatedBus ?? own, minVmPu, maxVmPu } } };
  }
  const total = (part: (a: number, b: number) => number) =>
    blocks.reduce((sum, { steps, mvar }) => sum + part(0, steps * mvar), 0);
  const vmPu = (minVmPu + maxVmPu) / 2;
  return { compensator: { minMvar: total(Math.min), maxMvar: total(Math.max), vmPu, slopePu: 0, regulatedBus } };
}

/** Before version 35 a switched shunt has no identifier; from then on it may have that of a fixed one. */
function idOf(model: RawModel, record: PsseRecord, at: RawBus): string {
  if (model.file.version < 35) return `S${at.number}-SW`;
  const plain = `S${at.number}-${record.identifier('ID')}`;
  return model.isTaken(plain) ? `S${at.number}-SW${record.identifier('ID')}` : plain;
}

export function readSwitchedShunts(model: RawModel): void {
  model.file.records('switched shunt', 'switchedShunt', (record) => {
    const at = model.busOf(record, 'I');
    const bus = model.terminal(at, 'S', record.identifier('ID'));
    model.network.shunts.push({
      id: model.claim(idOf(model, record, at), record.place.line),
      bus,
      closed: record.isInService('STAT'),
      gMw: 0,
      bMvar: record.number('BINIT', 0),
      ...readControl(model, record, at, bus),
    });
  });
}
