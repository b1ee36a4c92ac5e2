import { groupBy, Groups } from '../../engine/groups';
import type { Generator } from '../../engine/network/network';
import { BUS_TYPE, type RawBus, type RawModel } from './raw-model';
import type { PsseRecord } from './records';

const NO_LIMIT = 9999;
const USUAL_SHARE = 100;
const WIND_MODE = { none: 0, limitsByPowerFactor: 2, fixedPowerFactor: 3, last: 4 } as const;

interface Machine {
  generator: Generator;
  at: RawBus;
}

function reactiveRange(record: PsseRecord, mode: number): Pick<Generator, 'qMvar' | 'minMvar' | 'maxMvar'> {
  const qMvar = record.number('QG', 0);
  if (mode !== WIND_MODE.limitsByPowerFactor && mode !== WIND_MODE.fixedPowerFactor) {
    return { qMvar, minMvar: record.number('QB', -NO_LIMIT), maxMvar: record.number('QT', NO_LIMIT) };
  }
  const factor = record.number('WPF', 1);
  if (factor === 0 || Math.abs(factor) > 1) record.refuse('WPF', 'a power factor');
  const mvar = (record.number('PG', 0) * Math.sqrt(1 - factor ** 2)) / factor + 0;
  if (mode === WIND_MODE.fixedPowerFactor) return { qMvar: mvar, minMvar: mvar, maxMvar: mvar };
  return { qMvar, minMvar: 0 - Math.abs(mvar), maxMvar: Math.abs(mvar) };
}

/** PSS/E lets a plant regulate another bus only if both are ordinary ones. */
function regulatedBy(model: RawModel, record: PsseRecord, at: RawBus): RawBus {
  const remote = model.controlledBus(record, 'IREG') ?? at;
  if (remote === at || (at.type !== BUS_TYPE.swing && remote.type <= BUS_TYPE.generator)) return remote;
  model.note(record, 'Remote voltage control to or from a swing or isolated bus was made local, as in PSS/E.');
  return at;
}

function readMachine(model: RawModel, record: PsseRecord): Machine {
  const at = model.busOf(record, 'I');
  const identifier = record.identifier('ID');
  const regulates = regulatedBy(model, record, at);
  const mode = record.code('WMOD', 0, WIND_MODE.last, WIND_MODE.none);
  const share = record.positiveOrNone('RMPCT');
  const source = { rPu: record.number('ZR', 0), xPu: record.number('ZX', 1) };
  if (record.number('RT', 0) !== 0 || record.number('XT', 0) !== 0) {
    model.note(record, 'A step-up transformer within a generator record (RT, XT, GTAP) is not modelled.');
  }
  const generator: Generator = {
    id: model.claim(`G${at.number}-${identifier}`, record.place.line),
    kind: mode === WIND_MODE.none ? undefined : 'wind',
    bus: model.terminal(at, 'M', identifier),
    closed: record.isInService('STAT'),
    pMw: record.number('PG', 0),
    ...reactiveRange(record, mode),
    minMw: record.number('PB', -NO_LIMIT),
    maxMw: record.number('PT', NO_LIMIT),
    mvaBase: record.positiveOrNone('MBASE'),
    regulatesVoltage: at.type !== BUS_TYPE.load && mode !== WIND_MODE.fixedPowerFactor,
    vmPu: record.positiveOrNone('VS') ?? 1,
    regulatedBus: regulates === at ? undefined : model.controlledNode(record, regulates, 'NREG'),
    reactiveShare: share === USUAL_SHARE ? undefined : share,
    sourceImpedance: source.rPu === 0 && source.xPu === 0 ? undefined : source,
  };
  return { generator, at };
}

/** In PSS/E a swing bus holds its voltage whatever stands on it; here a running unit must. */
function holdSwingBuses(model: RawModel, machines: Machine[]): void {
  const { network } = model;
  const joined = new Groups<string>();
  for (const { from, to, closed } of network.switches) if (closed) joined.join(from, to);
  const running = groupBy(
    machines.filter(({ generator }) => generator.closed),
    ({ at }) => at,
  );
  for (const swing of model.buses.values()) {
    if (swing.type !== BUS_TYPE.swing) continue;
    const { bus, number, line } = swing;
    const nodes = (running.get(swing) ?? []).map(({ generator }) => generator.bus);
    if (nodes.length === 0) {
      const id = model.claim(`G${number}-SWING`, line);
      const source = { closed: true, pMw: 0, qMvar: 0, regulatesVoltage: true, vmPu: bus.vmPu || 1 };
      network.generators.push({ id, kind: 'equivalent', bus: bus.id, ...source });
      model.noteAt(line, `Swing bus ${number} has no running unit, so ${id} was added to hold its voltage.`);
    } else if (!nodes.some((node) => joined.leaderOf(node) === joined.leaderOf(bus.id))) {
      for (const node of swing.nodes?.values() ?? []) node.reference = node.id === nodes[0];
    }
  }
}

export function readGenerators(model: RawModel): void {
  const machines: Machine[] = [];
  model.file.records('generator', 'generator', (record) => machines.push(readMachine(model, record)));
  model.network.generators = machines.map(({ generator }) => generator);
  holdSwingBuses(model, machines);
}
