import fc from 'fast-check';

import { applyActions } from '../network/actions';
import { bus, byId, line, load, networkOf, unit } from '../network/network.fixture';
import { runFlow, solveNetwork } from '.';
import { expectNear, meshed, twoBus } from './examples.fixture';
import { flowResultSchema } from './result';

const opened = (network, ...elements) =>
  applyActions(
    network,
    elements.map((element) => ({ type: 'open', element })),
  );
const weak = { rPu: 0.2, xPu: 1, bPu: 0.04 };

describe('islands', () => {
  it('are each solved from a reference of their own', () => {
    const branches = [line('1', '2', 0, 0.1), { ...line('3', '4', 0, 0), ...weak }];
    const generators = [
      unit('1'),
      unit('3', 0, { id: 'small', maxMw: 5, regulatesVoltage: false }),
      unit('3', 0, { maxMw: 50 }),
    ];
    const result = runFlow(networkOf({ branches, generators, loads: [load('2', 20), load('4', 30, -7)] }));
    expect(result.islands.map(({ references }) => references)).toEqual([['1'], ['3']]);
    expectNear([result.buses[3].vmPu, result.generationMw], [0.975163, 52.06], 1e-3);
  });

  it('with no source are dead, and their load is lost', () => {
    const result = runFlow(opened(meshed(), '4-5'));
    expect(result).toMatchObject({ status: 'solved', lostLoadMw: 40, deadIslands: [{ buses: ['5'], lostLoadMw: 40 }] });
    expect(byId(result.buses)[5].vmPu).toBe(0);
    expect(byId(result.branches)['4-5']).toMatchObject({ pFromMw: 0, qFromMvar: 0, pToMw: 0, qToMvar: 0 });
  });

  it('may be a single bus', () => {
    const { generators } = runFlow(
      networkOf({ buses: [bus('1')], generators: [unit('1')], loads: [load('1', 12, 5)] }),
    );
    expectNear([generators[0].pMw, generators[0].qMvar], [12, 5], 1e-9);
  });

  it('are not kept alive by a wind farm', () => {
    const network = networkOf({
      buses: [bus('1')],
      generators: [unit('1', 50, { kind: 'wind' })],
      loads: [load('1', 12)],
    });
    expect(runFlow(network)).toMatchObject({ generationMw: 0, lostLoadMw: 12 });
  });

  it('find a new reference when the old one loses its unit', () => {
    const result = runFlow(opened(meshed(), 'G1'));
    expect(result.islands).toEqual([{ references: ['2'], busCount: 5, solved: true }]);
    expect(result.generators[0].pMw).toBe(0);
  });

  it('are all dead in a blackout', () => {
    expect(runFlow(opened(meshed(), 'G1', 'G2'))).toMatchObject({
      status: 'solved',
      islands: [],
      lostLoadMw: 120,
      lossesMw: 0,
    });
  });

  it('come back from a state stored dead', () => {
    const closedAgain = applyActions(solveNetwork(opened(twoBus.B, '1-2')), [{ type: 'close', element: '1-2' }]);
    expect(runFlow(closedAgain).buses[1].vmPu).toBeCloseTo(0.975163, 6);
  });
});

describe('branches', () => {
  it('of no impedance join their buses, and carry what the balance leaves', () => {
    const branches = [{ ...line('1', '2', 0, 0), ...weak }, line('2', '3', 0, 0)];
    const switches = ['a', 'b'].map((id) => ({ id, from: '3', to: '4' }));
    const result = runFlow(
      networkOf({ branches, switches, generators: [unit('1')], loads: [load('2', 10), load('4', 20, -7)] }),
    );
    expectNear(
      result.buses.map(({ vmPu }) => vmPu),
      [1, 0.975163, 0.975163, 0.975163],
      1e-6,
    );
    expectNear(
      [result.branches[1].pFromMw, result.branches[1].qToMvar, ...result.switches.map(({ pFromMw }) => pFromMw)],
      [20, 7, 10, 10],
      1e-6,
    );
  });

  it('of no impedance but with a ratio are ideal transformers', () => {
    const network = networkOf({
      branches: [line('1', '2', 0, 0, { ratio: 1.05 })],
      generators: [unit('1')],
      loads: [load('2', 10)],
    });
    expect(runFlow(network).buses[1].vmPu).toBeCloseTo(1 / 1.05, 6);
  });

  it('open at one end draw their charging through the other', () => {
    const network = networkOf({
      branches: [line('1', '2', 0, 0.2, { bPu: 0.5, toClosed: false })],
      generators: [unit('1')],
    });
    // b/2 here, and the far b/2 behind x.
    expect(runFlow(network).branches[0]).toMatchObject({
      qFromMvar: expect.closeTo(-100 * (0.25 + 0.25 / (1 - 0.05)), 9),
      qToMvar: 0,
    });
  });

  it('take the impedance correction of their tap', () => {
    const impedanceCorrection = {
      by: 'shiftDeg',
      points: [
        { at: 0, factor: 1 },
        { at: 20, factor: 3 },
      ],
    };
    const branches = [line('1', '2', 0, 0.1, { shiftDeg: 10, transformer: { impedanceCorrection } })];
    const { buses } = runFlow(networkOf({ branches, generators: [unit('1'), unit('2', -100)] }));
    expect(buses[1].vaDeg).toBeCloseTo(-10 - (Math.asin(0.2) * 180) / Math.PI, 6);
  });
});

describe('a poor start', () => {
  it('does not end on the lower solution', () => {
    const buses = [twoBus.B.buses[0], { ...twoBus.B.buses[1], vmPu: 0.3, vaDeg: -75 }];
    const result = runFlow({ ...twoBus.B, buses });
    expect(result.start).toBe('cold');
    expect(result.buses[1].vmPu).toBeCloseTo(0.975163, 6);
  });
});

describe('with no solution', () => {
  // A reactance of 0.5 pu carries at most 100 MW to a load of unity power factor.
  const overloaded = {
    branches: [line('1', '2', 0, 0.001), line('2', '3', 0, 0.499)],
    generators: [unit('1')],
    loads: [load('3', 160)],
  };

  it('the result names the bus, gives the loading that solves, and holds no voltages', () => {
    const result = runFlow(networkOf(overloaded));
    expect(result).toMatchObject({ status: 'diverged', buses: [], branches: [], lostLoadMw: 0 });
    expect(result.reason).toContain('worst at bus 3');
    expect(result.advice.join()).toMatch(/solves at 6[0-2] %.*bus 3/);
  });

  it('the other islands are still solved', () => {
    const { branches, generators, loads } = overloaded;
    const result = runFlow(
      networkOf({
        branches: [...branches, { ...line('4', '5', 0, 0), ...weak }],
        generators: [...generators, unit('4')],
        loads: [...loads, load('5', 30, -7)],
      }),
    );
    expect(result.islands.map(({ solved }) => solved)).toEqual([false, true]);
    expect(result.buses).toMatchObject([{ id: '4' }, { id: '5', vmPu: expect.closeTo(0.975163, 6) }]);
  });

  it('the control that lost it is named', () => {
    const result = runFlow(networkOf({ ...overloaded, generators: [unit('1'), unit('3', 0, { maxMvar: 5 })] }));
    expect(result.advice).toContain('It solves without the "q-limits" control.');
  });

  it('a method that ran out of iterations is told from a grid that has none', () => {
    expect(runFlow(meshed(), { method: 'gauss', maxIterations: 3 }).advice.join()).toContain(
      '"newton" method solves it',
    );
  });
});

it('never returns NaN, and a solution always balances', () => {
  const node = fc.constantFrom('1', '2', '3', '4', '5');
  const branch = fc.record({
    from: node,
    to: node,
    rPu: fc.constantFrom(0, 0.01, 0.3),
    xPu: fc.constantFrom(0, 0.1, -0.1, 0.6),
    toClosed: fc.constantFrom(true, true, false),
  });
  const injection = fc.record({ bus: node, pMw: fc.constantFrom(0, 20, 300) });
  const named = (prefix, items) => items.map((item, k) => ({ id: `${prefix}${k}`, ...item }));
  const lists = [
    fc.array(branch, { maxLength: 7 }),
    fc.array(injection, { maxLength: 2 }),
    fc.array(injection, { maxLength: 3 }),
  ];
  const property = fc.property(...lists, (branches, units, loads) => {
    const buses = ['1', '2', '3', '4', '5'].map((id) => bus(id));
    const result = runFlow(
      networkOf({ buses, branches: named('B', branches), generators: named('G', units), loads: named('L', loads) }),
    );
    expect(flowResultSchema.safeParse(result).error).toBeUndefined();
    expect(result.generationMw).toBeCloseTo(result.loadMw + result.lossesMw, 4);
  });
  fc.assert(property, { seed: 7, numRuns: 250 });
});
