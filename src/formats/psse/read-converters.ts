// Voltage-source converters: DC lines made of two, and FACTS devices.
import type { Compensator } from '../../engine/network/control-data';
import { nameOf } from '../element-ids';
import type { RawBus, RawModel } from './raw-model';
import { currentFor } from './read-dc-lines';
import type { PsseRecord } from './records';

const NO_LIMIT = 9999;
const VSC_TYPE = { out: 0, dcVoltage: 1, power: 2 } as const;
const VSC_MODE = { acVoltage: 1, powerFactor: 2 } as const;
const FACTS_MODE = { out: 0, holdsFlow: 1, bypassed: 2, fixedImpedance: 3, last: 8 } as const;

interface Device {
  record: PsseRecord;
  at: RawBus;
  node: string;
  name?: string;
  closed: boolean;
}

function addCompensator(model: RawModel, { record, at, node, name, closed }: Device, compensator: Compensator): void {
  const id = model.nextId(`S${at.number}-VSC`, record.place.line);
  model.network.shunts.push({ id, name, bus: node, closed, gMw: 0, bMvar: 0, compensator });
}

/** ALOSS is in kW and BLOSS in kW per ampere. */
function converterLossMw(converter: PsseRecord, ka: number): number {
  const loss = converter.number('ALOSS', 0) / 1000 + converter.number('BLOSS', 0) * Math.abs(ka);
  return Math.max(loss, converter.number('MINLOSS', 0) / 1000);
}

/** The MW that each converter takes from the AC grid. One holds the DC voltage, and the other feeds DCSET to its bus. */
function vscPowers(line: PsseRecord, converters: PsseRecord[]): number[] {
  const [holder, feeder] = [VSC_TYPE.dcVoltage, VSC_TYPE.power].map(
    (type) =>
      converters.find((converter) => converter.integer('TYPE') === type) ??
      line.fail('one converter must hold the DC voltage (TYPE 1), and the other the power (TYPE 2).'),
  );
  const kv = holder.positive('DCSET');
  const fedMw = feeder.number('DCSET');
  let ka = 0;
  // The loss is a small share of the power, so a few rounds settle the current.
  for (let round = 0; round < 5; round++)
    ka = currentFor(line, fedMw + converterLossMw(feeder, ka), kv, -line.nonNegative('RDC', 0));
  return converters.map((converter) => (converter === feeder ? 0 - fedMw : kv * ka + converterLossMw(holder, ka)));
}

/** The Mvar that a converter takes at a fixed power factor. One that holds a voltage gets a compensator instead. */
function vscReactive(model: RawModel, device: Device, takenMw: number): number {
  const { record, at } = device;
  if (record.code('MODE', 1, 2, VSC_MODE.acVoltage) === VSC_MODE.powerFactor) {
    const factor = record.number('ACSET', 1);
    if (factor === 0 || Math.abs(factor) > 1) record.refuse('ACSET', 'a power factor');
    return (takenMw * Math.sqrt(1 - factor ** 2)) / factor + 0;
  }
  const limits = { minMvar: record.number('MINQ', -NO_LIMIT), maxMvar: record.number('MAXQ', NO_LIMIT) };
  const regulatedBus = model.remoteNode(record, 'VSREG', at);
  addCompensator(model, device, { ...limits, vmPu: record.positive('ACSET', 1), slopePu: 0, regulatedBus });
  return 0;
}

export function readVscLines(model: RawModel): void {
  const { layouts } = model.file;
  model.file.each('VSC DC line', (reader) => {
    const line = reader.record(layouts.vscLine);
    const converters = [reader.record(layouts.vscConverter), reader.record(layouts.vscConverter)];
    const name = nameOf(line.text('NAME'));
    const closed = line.isInService('MDC') && converters.every((record) => record.code('TYPE', 0, 2) !== VSC_TYPE.out);
    const [from, to] = converters.map((record): Device => {
      const at = model.busOf(record, 'IBUS');
      return { record, at, node: model.terminal(at, 'V', line.identifier('NAME')), name, closed };
    });
    const [pFromMw, pToMw] = closed ? vscPowers(line, converters) : [0, 0];
    model.note(line, 'A VSC DC line is a fixed injection at each end, with a compensator where it holds a voltage.');
    model.network.dcLines.push({
      id: model.nextId(`DC${from.at.number}-${to.at.number}`, line.place.line),
      name,
      from: from.node,
      to: to.node,
      closed,
      pFromMw,
      qFromMvar: vscReactive(model, from, pFromMw),
      pToMw,
      qToMvar: vscReactive(model, to, pToMw),
    });
  });
}

function addSeriesElement(model: RawModel, { record, at, node, name, closed }: Device, mode: number): void {
  const { network } = model;
  const far = model.busOf(record, 'J');
  if (far === at) record.fail(`both ends of the device are at bus ${at.number}.`);
  const id = model.nextId(`F${at.number}-${far.number}`, record.place.line);
  const ends = { id, name, from: node, to: model.terminal(far, 'A', record.identifier('NAME')) };
  if (mode === FACTS_MODE.bypassed) {
    network.switches.push({ ...ends, kind: 'breaker', closed });
  } else if (mode === FACTS_MODE.fixedImpedance) {
    const impedance = { rPu: record.number('SET1', 0), xPu: record.number('SET2', 0) };
    network.branches.push({
      ...ends,
      fromClosed: closed,
      toClosed: closed,
      ...impedance,
      bPu: 0,
      ratio: 1,
      shiftDeg: 0,
    });
  } else {
    const [mw, mvar] = [record.number('PDES', 0), record.number('QDES', 0)];
    network.dcLines.push({ ...ends, closed, pFromMw: mw, qFromMvar: 0, pToMw: 0 - mw, qToMvar: 0 - mvar });
    model.note(
      record,
      'The series part of a FACTS device is a fixed transfer of PDES and QDES; its controls are not modelled.',
    );
  }
}

export function readFactsDevices(model: RawModel): void {
  model.file.records('FACTS device', 'facts', (record) => {
    const at = model.busOf(record, 'I');
    const mode = record.code('MODE', FACTS_MODE.out, FACTS_MODE.last, FACTS_MODE.holdsFlow);
    const node = model.terminal(at, 'A', record.identifier('NAME'));
    const device = { record, at, node, name: nameOf(record.text('NAME')), closed: mode !== FACTS_MODE.out };
    if (record.integer('J', 0) !== 0) addSeriesElement(model, device, mode);
    const maxMvar = record.nonNegative('SHMX', NO_LIMIT);
    if (maxMvar === 0) return;
    const regulatedBus = model.remoteNode(record, 'FCREG', at);
    addCompensator(model, device, {
      minMvar: -maxMvar,
      maxMvar,
      vmPu: record.positive('VSET', 1),
      slopePu: 0,
      regulatedBus,
    });
  });
}
