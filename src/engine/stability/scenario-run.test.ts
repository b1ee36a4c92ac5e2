import { runStability } from '.';
import { line, load, networkOf, unit } from '../network/network.fixture';
import { classical, equalArea, faultAt, island, model, oneMachine, typical, valueAt } from './stability.fixture';

const run = (network, durationS, events, options = {}) =>
  runStability(network, { mechanicalInput: 'torque', scenario: { durationS, events }, ...options });

describe('one classical machine against an infinite bus', () => {
  const network = oneMachine({ machine: classical(4) });

  it.each([
    ['trapezoidal', [], 0.2],
    ['trapezoidal', ['B'], 0.4],
    ['etr2', ['B'], 0.4],
    ['etr4', ['B'], 0.4],
  ])('has the equal-area clearing time by %s, opening %j', (integrator, opens, afterPu) => {
    const result = run(network, 2.5, faultAt('1', 0.1, opens), { criticalClearing: true, integrator });
    const shortfall = equalArea(4, 0.8, afterPu).criticalS - result.criticalClearingS;
    expect(shortfall).toBeGreaterThan(-2e-4);
    expect(shortfall).toBeLessThan(1.2e-3);
    expect(result).toMatchObject({ stable: true, criticalClearing: 'found', criticalMachine: 'G1', clearingS: 0.1 });
  });

  it('accelerates freely during a fault at its terminals', () => {
    const result = run(network, 0.3, faultAt('1', 0.15));
    const angle = equalArea(4, 0.8).start + (100 * Math.PI * 0.8 * 0.15 ** 2) / (4 * 4);
    expect(valueAt(result, result.machines[0].angleDeg, 0.25)).toBeCloseTo((angle * 180) / Math.PI, 2);
    expect(valueAt(result, result.machines[0].speedPu, 0.25)).toBeCloseTo(1 + (0.8 * 0.15) / 8, 6);
  });

  it('gains energy, not speed, at a steady rate when the turbine gives power', () => {
    const result = run(network, 0.3, faultAt('1', 0.15), { mechanicalInput: 'power' });
    expect(valueAt(result, result.machines[0].speedPu, 0.25)).toBeCloseTo(Math.sqrt(1 + (0.8 * 0.15) / 4), 6);
  });

  it('is lost when cleared late, and the run ends once a pole has slipped', () => {
    const result = run(network, 5, faultAt('1', 0.4));
    expect(result).toMatchObject({ status: 'solved', stable: false, outOfStep: 'G1', leading: 'G1', lagging: 'G2' });
    expect(result.marginDeg).toBeLessThan(-180);
    expect(result.timeS.at(-1)).toBeLessThan(result.lostAtS + 0.5);
  });

  it('names a pump that falls behind as the one that is lost', () => {
    const result = run(oneMachine({ machine: classical(4) }, -80), 2, faultAt('1', 0.4));
    expect(result).toMatchObject({ stable: false, outOfStep: 'G1', leading: 'G2' });
  });

  it('says when the search finds no limit, or no stable time at all', () => {
    const search = (events) => run(network, 2, events, { criticalClearing: true, longestClearingS: 0.016 });
    expect(search(faultAt('1', 0.01))).toMatchObject({ criticalClearing: 'above', criticalClearingS: 0.016 });
    const overloaded = [...faultAt('1', 0.01), { atS: 0.11, type: 'set-output', element: 'G1', pMw: 300 }];
    expect(search(overloaded)).toMatchObject({ criticalClearing: 'none', criticalClearingS: 0 });
  });

  it.each([8, -1])('reports the frequency and damping of its swing with D = %d', (D) => {
    const { damping } = run(oneMachine({ machine: classical(4, D) }), 8, faultAt('1', 0.01), { stepS: 0.005 });
    const { voltage, start } = equalArea(4, 0.8);
    const natural = Math.sqrt((100 * Math.PI * (voltage / 0.5) * Math.cos(start)) / 8);
    const ratio = D / 16 / natural;
    expect(damping.frequencyHz).toBeCloseTo((natural * Math.sqrt(1 - ratio ** 2)) / (2 * Math.PI), 2);
    expect(damping.ratioPct).toBeCloseTo(100 * ratio, 1);
    expect(damping.fitPct).toBeGreaterThan(99.9);
  });

  it('gets no verdict from ram3', () => {
    expect(run(network, 1, faultAt('1', 0.1), { integrator: 'ram3' }).stable).toBeNull();
    expect(() => run(network, 1, faultAt('1', 0.1), { integrator: 'ram3', criticalClearing: true })).toThrow(
      'no verdicts',
    );
  });
});

describe('a machine with controls', () => {
  const dynamics = { machine: typical('GENROU'), exciter: typical('EXST1', { KA: 200, TB: 1, KF: 0 }) };

  it('swings alike under every integrator, through its limits', () => {
    const network = oneMachine({ ...dynamics, exciter: typical('IEEET1', { KA: 400 }), governor: typical('IEEEG1') });
    const finalAngle = (options) => run(network, 1.5, faultAt('1', 0.12), options).machines[0].angleDeg.at(-1);
    const fine = finalAngle({ stepS: 0.0005 });
    for (const integrator of ['trapezoidal', 'etr2', 'ram3', 'etr4']) {
      for (const sweep of ['gauss-seidel', 'gauss-jacobi']) {
        expect(Math.abs(finalAngle({ integrator, sweep }) - fine)).toBeLessThan(0.2);
      }
    }
  });

  const stabilised = (changes) => {
    const stabiliser = changes && typical('IEEEST', { KS: 2, T1: 0.1, ...changes });
    return run(oneMachine({ ...dynamics, stabiliser }), 5, faultAt('1', 0.01));
  };

  it('is better damped by a stabiliser on its speed', () => {
    expect(stabilised({}).damping.ratioPct).toBeGreaterThan(stabilised(undefined).damping.ratioPct + 1);
  });

  it('gets nothing from a stabiliser on the frequency of the infinite bus, unlike one on its own', () => {
    const [none, far, near] = [undefined, { ICS: 2, IB: 2 }, { ICS: 2, IB: 1 }].map((each) => stabilised(each).damping);
    expect(far.ratioPct).toBeCloseTo(none.ratioPct, 1);
    expect(Math.abs(near.ratioPct - none.ratioPct)).toBeGreaterThan(0.3);
  });
});

describe('an island', () => {
  const step = [{ atS: 0, type: 'set-load', element: 'L2', pMw: 65 }];

  it.each([
    ['TGOV1', 0.05],
    ['IEEEG1', 0.05],
    ['HYGOV', 0.05 / 1.25],
  ])('settles at the frequency that the droop of %s gives', (name, droop) => {
    const { frequencyHz } = run(island({ machine: classical(5), governor: typical(name) }), 200, step, {
      loads: 'power',
    });
    expect(frequencyHz.at(-1)).toBeCloseTo(50 * (1 - 0.05 * droop), 3);
  });

  it('holds a valve on its limit without winding up', () => {
    const governor = typical('TGOV1', { VMAX: 0.62, T2: 0, T3: 0 });
    const events = [...step, { atS: 4, type: 'set-load', element: 'L2', pMw: 60 }];
    const result = run(island({ machine: classical(5), governor }), 10, events, {
      loads: 'power',
      stepS: 0.02,
      tolerance: 1e-8,
    });
    const speed = (timeS) => valueAt(result, result.machines[0].speedPu, timeS);
    expect(speed(4) - speed(3)).toBeCloseTo(-0.03 / 10, 7);
    expect(speed(6) - speed(5)).toBeCloseTo(0.02 / 10, 7);
    // Wound up, the valve would stay open for long after the speed is back.
    expect(Math.max(...result.machines[0].speedPu)).toBeLessThan(1.0008);
  });

  // With no losses the machine gives what the load draws, and 2H·dω/dt is what it has left.
  const drawn = (options, loadMore, xPu) => {
    const events = [{ atS: 0, type: 'fault', element: '2', xPu }];
    const { machines, buses } = run(island({ machine: classical(5) }, loadMore), 0.1, events, options);
    return { power: 0.6 - (10 * (machines[0].speedPu.at(-1) - 1)) / 0.1, vmPu: buses[0].vmPu.at(-1) };
  };
  const startVm = run(island({ machine: classical(5) }), 0.01, [], { buses: ['2'] }).buses[0].vmPu[0];

  it.each([
    ['model', 2],
    ['impedance', 2],
    ['current', 1],
    ['power', 0],
  ])('has %s loads that go with the voltage to the power of %d', (loads, exponent) => {
    const { power, vmPu } = drawn({ loads }, {}, 1);
    expect(vmPu).toBeLessThan(0.9);
    expect(power).toBeCloseTo(0.6 * (vmPu / startVm) ** exponent, 5);
  });

  it("follows a scenario's ZIP shares", () => {
    const events = [{ atS: 0, type: 'fault', element: '2', xPu: 1 }];
    const { power, vmPu } = drawn(
      { scenario: { durationS: 0.1, events, loads: { pCurrent: 0.3, pImpedance: 0.5 } } },
      {},
    );
    expect(power).toBeCloseTo(0.6 * (0.2 + (0.3 * vmPu) / startVm + 0.5 * (vmPu / startVm) ** 2), 5);
  });

  it("follows a load's own ZIP shares", () => {
    const network = island({ machine: classical(5) }, { zip: { pCurrent: 0.3, pImpedance: 0.5 } });
    const result = run(network, 0.2, [{ atS: 0.1, type: 'fault', element: '2', xPu: 1 }]);
    const [before, after] = [0, -1]
      .map((k) => result.buses[0].vmPu.at(k))
      .map((v) => 0.6 * (0.2 + 0.3 * v + 0.5 * v * v));
    expect(result.machines[0].speedPu.at(-1) - 1).toBeCloseTo(((before - after) * 0.1) / 10, 7);
  });

  it('turns a constant power into an impedance below 0.7 pu, and recovers when the fault is cleared', () => {
    const { power, vmPu } = drawn({ loads: 'power' }, {}, 0.1);
    expect(power).toBeCloseTo(0.6 * (vmPu / 0.7) ** 2, 5);
    const { buses } = run(island({ machine: classical(5) }), 0.3, faultAt('2', 0.1), { loads: 'power' });
    expect(buses[0].vmPu.at(-1)).toBeCloseTo(startVm, 5);
  });

  it('gives no verdict when its last machine trips', () => {
    const result = run(island({ machine: classical(5) }), 0.3, [{ atS: 0.1, type: 'open', element: 'G1' }]);
    expect(result).toMatchObject({ status: 'solved', stable: null, separated: ['G1'] });
    expect(result.notes).toEqual(['no machine is left running, so there is no verdict.']);
  });
});

//  G1 ─ 1 ── 2 ─╫─ 3 ── 4 ─ G4, with loads at 2 and 3
describe('a grid that splits', () => {
  const network = networkOf({
    branches: [line('1', '2', 0, 0.05), line('3', '4', 0, 0.05)],
    switches: [{ id: 'coupler', from: '2', to: '3' }],
    generators: [unit('1', 0, { mvaBase: 200 }), unit('4', 70)],
    loads: [load('2', 80), load('3', 40)],
  });

  it('judges each island by itself, however far they drift apart', () => {
    const result = run(network, 3, [{ atS: 0.1, type: 'open', element: 'coupler' }]);
    expect(result).toMatchObject({ stable: true, separated: ['G4'], assumed: ['G1', 'G4'] });
    expect(result.machines[1].angleDeg.at(-1)).toBeGreaterThan(360);
    expect(result.machines[0].angleDeg.at(-1)).toBeCloseTo(result.machines[0].angleDeg[0], 5);
    expect(result.frequencyHz.at(-1)).toBeLessThan(59);
  });

  it('loses synchronism when they are joined again out of phase', () => {
    const events = [
      { atS: 0.1, type: 'open', element: 'coupler' },
      { atS: 1.5, type: 'close', element: 'coupler' },
    ];
    expect(run(network, 3, events).stable).toBe(false);
  });

  it('ends the curves of a unit that trips', () => {
    const { machines, timeS } = run(network, 1, [{ atS: 0.5, type: 'open', element: 'G4' }], { stepS: 0.1 });
    expect([machines[0].speedPu.length, machines[1].speedPu.length]).toEqual([timeS.length, 6]);
  });
});

describe('bad input', () => {
  const withExciter = (exciter) => oneMachine({ machine: typical('GENROU'), exciter });

  it.each([
    [model('ESST4B', {}), 'exciter of "G1": the model "ESST4B" at bus "1" is not known.'],
    [model('SEXS', { K: 1 }), 'SEXS of "G1" lacks TATB, TB, TE, EMIN, EMAX.'],
    [typical('SEXS', { Emax: 1 }), 'SEXS of "G1" has no parameter "Emax". Did you mean "EMAX"?'],
    [typical('SEXS', { TE: -1 }), 'SEXS of "G1" needs time constants of 0 or more.'],
    [typical('SEXS', { EMIN: 9 }), 'SEXS of "G1" needs a rising range from EMIN to EMAX.'],
  ])('in a model is named: %#', (exciter, message) => {
    expect(() => run(withExciter(exciter), 1, [])).toThrow(message);
  });

  it('in an unknown model can be passed over, with a note', () => {
    const { notes } = run(withExciter(model('ESST4B', {})), 0.1, [], { skipUnknownModels: true });
    expect(notes).toEqual([expect.stringMatching(/"ESST4B" at bus "1" is not known.* It was left out/)]);
  });

  it.each([
    [[{ atS: 2, type: 'open', element: 'A' }], {}, "is not within the run's 1 s"],
    [[{ atS: 0, type: 'clear-fault', element: '1' }], {}, 'there is no fault to clear at bus "1"'],
    [[{ atS: 0, type: 'fault', element: 'A' }], {}, 'is a branch, not a bus'],
    [[{ atS: 0, type: 'close', element: 'G1' }], {}, 'cannot be closed in'],
    [[], { criticalClearing: true }, 'needs a fault'],
    [[], { durationS: 3000, stepS: 1e-4 }, 'is over 2000000 steps'],
  ])('in a scenario is named: %#', (events, options, message) => {
    expect(() => run(withExciter(undefined), 1, events, options)).toThrow(message);
  });

  it('that has no load flow gets no verdict', () => {
    expect(run(oneMachine({}, 900), 1, [])).toMatchObject({ status: 'no-load-flow', stable: null });
  });
});
