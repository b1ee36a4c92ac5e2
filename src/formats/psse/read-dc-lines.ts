// Two-terminal DC lines as the powers that their schedules draw from the AC grid at its stored voltages.
import { RADIANS_PER_DEGREE } from '../../engine/linear/complex';
import { nameOf } from '../element-ids';
import type { RawModel } from './raw-model';
import type { PsseRecord } from './records';

const MDC = { blocked: 0, power: 1, current: 2 } as const;
const BRIDGE_GAIN = (3 * Math.SQRT2) / Math.PI;

/** The current in kA that carries `mw` where the voltage is kv + ohms·I. */
export function currentFor(record: PsseRecord, mw: number, kv: number, ohms: number): number {
  const discriminant = kv ** 2 + 4 * ohms * mw;
  if (discriminant < 0) record.fail(`the DC line cannot carry ${Math.abs(mw)} MW at ${kv} kV.`);
  return (2 * mw) / (kv + Math.sqrt(discriminant));
}

/** VSCHD is held at RCOMP ohms from the inverter. A power order is at the rectifier or, if negative, the inverter. */
function operatingPoint(line: PsseRecord): { ka: number; rectifierKv: number; inverterKv: number } {
  const order = line.number('SETVL');
  const kv = line.positive('VSCHD');
  const ohms = line.nonNegative('RDC');
  const compounding = line.number('RCOMP', 0);
  const ka =
    line.integer('MDC') === MDC.current
      ? Math.abs(order) / 1000
      : currentFor(line, Math.abs(order), kv, (order > 0 ? ohms : 0) - compounding);
  const inverterKv = kv - ka * compounding;
  return { ka, rectifierKv: inverterKv + ka * ohms, inverterKv };
}

/** What a converter takes from its AC bus. `direction` is 1 for the rectifier and -1 for the inverter. */
function converterDemand(
  converter: PsseRecord,
  vmPu: number,
  kv: number,
  ka: number,
  direction: 1 | -1,
): { pMw: number; qMvar: number } {
  const bridges = converter.positive('NB');
  const lossKv = 2 * bridges * converter.number('RC', 0) * ka;
  const overlapKv = (3 / Math.PI) * bridges * converter.nonNegative('XC', 0) * ka;
  const valveKv = (vmPu * converter.positive('EBAS') * converter.positive('TR', 1)) / converter.positive('TAP', 1);
  // Vd0·cos α = Vd + the drops. Where α would leave its limits, the taps move Vd0 instead.
  const firedKv = kv + overlapKv + direction * lossKv;
  const [least, most] = ['ANMN', 'ANMX'].map((field) => converter.nonNegative(field) * RADIANS_PER_DEGREE);
  const unlimited = Math.acos(Math.min(1, firedKv / (BRIDGE_GAIN * bridges * valveKv)));
  const angle = Math.max(least, Math.min(most, unlimited));
  const end = Math.acos(Math.cos(angle) * (1 - (2 * overlapKv) / firedKv));
  // tan φ = (2μ + sin 2α − sin 2(α + μ)) / (cos 2α − cos 2(α + μ)), which tends to tan α with no overlap μ.
  const tangent =
    end - angle < 1e-6
      ? Math.tan(angle)
      : (2 * (end - angle) + Math.sin(2 * angle) - Math.sin(2 * end)) / (Math.cos(2 * angle) - Math.cos(2 * end));
  const pMw = (direction * kv + lossKv) * ka;
  if (!Number.isFinite(tangent)) converter.fail('the converter cannot commutate at its scheduled current and voltage.');
  return { pMw: pMw + 0, qMvar: Math.abs(pMw) * tangent };
}

export function readDcLines(model: RawModel): void {
  const { layouts } = model.file;
  model.file.each('two-terminal DC', (reader) => {
    const line = reader.record(layouts.dcLine);
    const converters = [reader.record(layouts.converter), reader.record(layouts.converter)];
    const [from, to] = converters.map((converter) => model.busOf(converter, 'IP'));
    const name = line.identifier('NAME');
    const closed = line.code('MDC', MDC.blocked, MDC.current, MDC.blocked) !== MDC.blocked;
    let [sent, received] = [
      { pMw: 0, qMvar: 0 },
      { pMw: 0, qMvar: 0 },
    ];
    if (closed) {
      const { ka, rectifierKv, inverterKv } = operatingPoint(line);
      sent = converterDemand(converters[0], from.bus.vmPu, rectifierKv, ka, 1);
      received = converterDemand(converters[1], to.bus.vmPu, inverterKv, ka, -1);
    }
    model.note(line, 'A DC line is a fixed injection at each end; its converter taps and controls are not modelled.');
    model.network.dcLines.push({
      id: model.nextId(`DC${from.number}-${to.number}`, line.place.line),
      name: nameOf(line.text('NAME')),
      from: model.terminal(from, 'D', name),
      to: model.terminal(to, 'D', name),
      closed,
      pFromMw: sent.pMw,
      qFromMvar: sent.qMvar,
      pToMw: received.pMw,
      qToMvar: received.qMvar,
    });
  });
}
