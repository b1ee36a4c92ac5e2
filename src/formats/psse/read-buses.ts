// Buses, areas and loads.
import type { Zip } from '../../engine/network/control-data';
import type { Area, Bus } from '../../engine/network/network';
import { nameOf } from '../element-ids';
import { LIMITS, overLimit } from '../limits';
import { BUS_TYPE, type RawModel } from './raw-model';
import type { PsseRecord } from './records';

export function readBuses(model: RawModel): void {
  const { file, network, buses } = model;
  if (file.count('bus') > LIMITS.buses) file.header.fail(overLimit(LIMITS.buses, 'buses'));
  file.records('bus', 'bus', (record) => {
    const number = record.integer('I');
    if (number < 1) record.refuse('I', 'a bus number');
    if (buses.has(number)) record.fail(`bus ${number} is listed twice.`);
    // PSS/E writes -2 for a generator bus that stands at a reactive limit.
    const type = record.text('IDE') === '-2' ? BUS_TYPE.generator : record.code('IDE', 1, 4, BUS_TYPE.load);
    const bus: Bus = {
      id: String(number),
      name: nameOf(record.text('NAME')),
      area: String(record.integer('AREA', 1)),
      zone: String(record.integer('ZONE', 1)),
      baseKv: record.nonNegative('BASKV', 0),
      reference: type === BUS_TYPE.swing,
      isolated: type === BUS_TYPE.isolated,
      vmPu: record.nonNegative('VM', 1),
      vaDeg: record.number('VA', 0),
      minVmPu: record.positiveOrNone('NVLO', 0.9),
      maxVmPu: record.positiveOrNone('NVHI', 1.1),
      emergencyMinVmPu: record.positiveOrNone('EVLO', 0.9),
      emergencyMaxVmPu: record.positiveOrNone('EVHI', 1.1),
    };
    network.buses.push(bus);
    buses.set(number, { number, type, line: record.place.line, bus });
    addBusShunt(model, record, bus.id);
  });
}

/** Version 30 has its fixed shunts in the bus records. */
function addBusShunt(model: RawModel, record: PsseRecord, bus: string): void {
  const gMw = record.number('GL', 0);
  const bMvar = record.number('BL', 0);
  if (gMw === 0 && bMvar === 0) return;
  model.network.shunts.push({ id: model.claim(`S${bus}-1`, record.place.line), bus, closed: true, gMw, bMvar });
}

/** PSS/E holds an area's interchange only where it has a slack bus. */
export function readAreas(model: RawModel): void {
  const areas = new Map<string, Area>();
  model.file.records('area', 'area', (record) => {
    const id = String(record.integer('I'));
    if (areas.has(id)) record.fail(`area ${id} is listed twice.`);
    const slackBus = model.controlledBus(record, 'ISW')?.bus.id;
    const exportMw = record.number('PDES', 0);
    if (!slackBus && exportMw !== 0)
      model.note(record, 'The scheduled interchange of an area with no slack bus was left out.');
    const schedule = slackBus && { slackBus, exportMw, toleranceMw: record.nonNegative('PTOL', 10) };
    areas.set(id, { id, name: nameOf(record.text('ARNAME')), ...schedule });
  });
  for (const { area } of model.network.buses) if (area && !areas.has(area)) areas.set(area, { id: area });
  model.network.areas = [...areas.values()];
}

/** At 1 pu, by its three parts. YQ is a susceptance, so an inductive load has it negative. */
function demandOf(model: RawModel, record: PsseRecord): { pMw: number; qMvar: number; zip?: Zip } {
  const part = (field: string) => record.number(field, 0);
  const embedded = record.code('DGENF', 0, 1, 0);
  if (part('DGENP') !== 0 || part('DGENQ') !== 0) {
    model.note(record, 'Generation within a load is taken off its demand where it runs, and is not modelled apart.');
  }
  const [ip, yp, iq, yq] = [part('IP'), part('YP'), part('IQ'), 0 - part('YQ')];
  const pMw = part('PL') - embedded * part('DGENP') + ip + yp;
  const qMvar = part('QL') - embedded * part('DGENQ') + iq + yq;
  if (ip === 0 && yp === 0 && iq === 0 && yq === 0) return { pMw, qMvar };
  const share = (amount: number, total: number) => {
    if (amount !== 0 && total === 0)
      model.note(record, 'The parts of a load cancel at 1 pu; their change with voltage was left out.');
    return amount === 0 || total === 0 ? 0 : amount / total;
  };
  const zip = {
    pCurrent: share(ip, pMw),
    pImpedance: share(yp, pMw),
    qCurrent: share(iq, qMvar),
    qImpedance: share(yq, qMvar),
  };
  return { pMw, qMvar, zip };
}

export function readLoads(model: RawModel): void {
  model.file.records('load', 'load', (record) => {
    const at = model.busOf(record, 'I');
    const identifier = record.identifier('ID');
    const area = record.integer('AREA', 0);
    if (area !== 0 && String(area) !== at.bus.area)
      model.note(record, "A load's own area is not modelled; it counts in that of its bus.");
    const { pMw, qMvar, zip } = demandOf(model, record);
    model.network.loads.push({
      id: model.claim(`L${at.number}-${identifier}`, record.place.line),
      bus: model.terminal(at, 'L', identifier),
      closed: record.isInService('STATUS'),
      pMw,
      qMvar,
      zip,
    });
  });
}
