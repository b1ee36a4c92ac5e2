import { runStability } from '..';
import { line, load, networkOf, unit } from '../../network/network.fixture';
import { DATA, classical, faultAt, island, oneMachine, typical, valueAt } from '../stability.fixture';
import { ROLES, library } from './library';

const spanOf = (curve) => Math.max(...curve) - Math.min(...curve);

describe('every model', () => {
  const everyModel = ROLES.flatMap((role) => [...library[role].keys()].map((name) => [name, role]));
  const fitted = (name, role) => {
    const dynamics = { machine: typical('GENROU'), exciter: typical('SEXS'), [role]: typical(name) };
    const network = oneMachine(dynamics, 80, { loads: [load('1', 20, 25)] });
    network.generators[0].sourceImpedance.rPu = 0.01;
    return network;
  };

  it.each(everyModel)('%s starts in equilibrium', (name, role) => {
    const scenario = { durationS: 4, stepS: 0.05 };
    const { machines, buses, effort } = runStability(fitted(name, role), { scenario, buses: ['1'] });
    expect(buses[0].vmPu[0]).toBe(1);
    expect(spanOf(buses[0].vmPu)).toBe(0);
    for (const { angleDeg } of machines) expect(spanOf(angleDeg)).toBeLessThan(1e-4);
    expect(effort.steps).toBe(80);
  });

  it.each(everyModel)('%s rides through a bolted fault, and its voltage returns', (name, role) => {
    const result = runStability(fitted(name, role), { scenario: { durationS: 3, events: faultAt('1', 0.1) } });
    expect(result.stable).toBe(true);
    expect(valueAt(result, result.buses[0].vmPu, 0.15)).toBeLessThan(1e-4);
    expect(Math.abs(result.buses[0].vmPu.at(-1) - 1)).toBeLessThan(0.05);
  });
});

describe('a machine on open circuit', () => {
  const unloaded = (name, changes) =>
    networkOf({
      branches: [line('1', '2', 0, 1e-4)],
      generators: [unit('1', 0, { dynamics: { machine: typical(name, { S10: 0, ...changes }) } })],
    });

  // Through a reactance X to earth, V = X·I. The current falls from 1/(X″ + X) through 1/(X′ + X) to 1/(Xd + X).
  it.each(['GENROU', 'GENSAL'])('%s feeds a short circuit with the textbook decrement', (name) => {
    const x = 0.1;
    const events = [{ atS: 0, type: 'fault', element: '1', xPu: x }];
    const result = runStability(unloaded(name, { TDO2: 0.005 }), { scenario: { durationS: 15, events } });
    const current = (timeS) => valueAt(result, result.machines[0].vmPu, timeS) / x;
    const { XD, XD1, XD2, TDO1 } = DATA[name];
    const timeS = result.timeS.find((t) => t > 1);
    const decay = Math.exp(-timeS / ((TDO1 * (XD1 + x)) / (XD + x)));
    expect(current(0)).toBeCloseTo(1 / (XD2 + x), 4);
    expect(current(timeS)).toBeCloseTo(1 / (XD + x) + (1 / (XD1 + x) - 1 / (XD + x)) * decay, 1);
    expect(current(15)).toBeCloseTo(1 / (XD + x), 3);
  });

  it.each([
    ['GENROU', 1.7],
    ['GENSAL', 1.1],
    ['TWOAXIS', 1.7],
  ])('%s stands at the angle of the voltage behind Xq', (name, xq) => {
    const machine = typical(name, name === 'TWOAXIS' ? {} : { S10: 0 });
    const { machines } = runStability(oneMachine({ machine }), { scenario: { durationS: 0.01 } });
    // V + jXq·I, with I = (V − 1)/j0.2
    const [terminal, ratio] = [Math.asin(0.16), xq / 0.2];
    const angle = Math.atan2((1 + ratio) * Math.sin(terminal), (1 + ratio) * Math.cos(terminal) - ratio);
    expect(machines[0].angleDeg[0]).toBeCloseTo((angle * 180) / Math.PI, 2);
  });

  // A field voltage of 1 + S(1.0) holds 1 pu, and 1.2·(1 + S(1.2)) holds 1.2 pu.
  it.each(['GENROU', 'GENSAL'])('%s follows its saturation curve', (name) => {
    const network = unloaded(name, { S10: 0.1, S12: 0.4, TDO1: 1 });
    network.generators[0].dynamics.exciter = typical('SEXS', { EMAX: 1.2 * 1.4, TATB: 1 });
    const events = [{ atS: 0, type: 'set-voltage', element: 'G1', vmPu: 1.5 }];
    const { machines } = runStability(network, { scenario: { durationS: 5, events } });
    expect(machines[0].vmPu.at(-1)).toBeCloseTo(1.2, 4);
  });
});

describe('an inverter', () => {
  const withInverter = (xPu) => {
    const network = oneMachine({ machine: typical('INVERTER', { IMAX: 1.2, KQV: 5 }) });
    const events = [{ atS: 0.1, type: 'fault', element: '1', xPu }];
    return runStability(network, { scenario: { durationS: 1, events } });
  };

  it('gives a deep sag all of its current limit, as reactive current', () => {
    // The infinite bus gives 1/0.2 pu into 0.2 ∥ 0.1.
    expect(withInverter(0.1).buses[0].vmPu.at(-1)).toBeCloseTo((1 / 0.2 + 1.2) / (1 / 0.2 + 1 / 0.1), 3);
  });

  it('goes out with an island that has no synchronous machine', () => {
    const network = island({ machine: classical(4) });
    network.generators.push({
      ...network.generators[0],
      id: 'B2',
      bus: '2',
      kind: 'battery',
      pMw: 20,
      dynamics: undefined,
    });
    const events = [{ atS: 0.1, type: 'open', element: '1-2' }];
    const { buses, assumed } = runStability(network, { scenario: { durationS: 0.2, events }, buses: ['2'] });
    expect([buses[0].vmPu[0], buses[0].vmPu.at(-1), assumed]).toEqual([1, 0, ['B2']]);
  });
});
