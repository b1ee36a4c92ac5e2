import { Complex } from '../linear/complex';
import { byId, line, load, networkOf, unit } from '../network/network.fixture';
import { buses, fedBus, ohms, perKm, phasor, radial } from '../three-phase/circuits.fixture';
import { runHarmonics } from '.';
import { harmonicsResultSchema } from './result';

function solve(circuit, options = {}, network = undefined) {
  const result = harmonicsResultSchema.parse(runHarmonics(network, { circuit, highestOrder: 13, ...options }));
  const at = ({ phases }, order, phase = 0) => phases[phase].magnitudesPu[result.orders.indexOf(order)];
  return { ...result, bus: byId(result.buses), current: byId(result.currents), at };
}
const AMPERES = 10_000 / Math.sqrt(3);
const BRIDGE = { id: 'L', bus: 'A', connection: 'delta', pMw: 20, zip: { pCurrent: 1 }, spectrum: 'six-pulse' };

describe('given spectra', () => {
  it('of a six-pulse bridge give each order the voltage X·I1, and exceed IEEE 519', () => {
    const { orders, bus, at, couplingPoints, violations } = solve(fedBus(ohms(0, 0.2), { loads: [BRIDGE] }));
    const fundamental = Math.sqrt(1 - 0.04 ** 2);
    expect(orders).toEqual([1, 5, 7, 11, 13]);
    for (const order of orders.slice(1)) expect(at(bus.A, order)).toBeCloseTo(0.04, 8);
    expect(bus.A.thdPct).toBeCloseTo(8 / fundamental, 6);
    const tddPct = 100 * Math.hypot(1 / 5, 1 / 7, 1 / 11, 1 / 13);
    expect(couplingPoints).toMatchObject([
      { shortCircuitRatio: expect.closeTo(25, 6), tddPct: expect.closeTo(tddPct, 6), limitPct: 8 },
    ]);
    expect(violations).toHaveLength(10);
    expect(violations[0]).toMatchObject({ quantity: 'current', element: 'L', order: null });
  });

  it('are held against the maximum demand current, where it is given', () => {
    const couplingPoints = [{ element: 'S', demandA: AMPERES }];
    const result = solve(fedBus(ohms(0, 0.02), { loads: [BRIDGE] }), { couplingPoints, highestOrder: 5 });
    expect(result.couplingPoints[0].tddPct).toBeCloseTo(4, 6);
    expect(result.violations).toEqual([]);
  });

  it('of two bridges 30° apart cancel at the fifth and seventh', () => {
    const transformers = ['delta', 'earthed-star'].map((connection, k) => {
      return { id: `T${k}`, from: 'A', to: 'BC'[k], ratedMva: 50, xPu: 0.1, toWinding: { connection } };
    });
    const loads = ['B', 'C'].map((bus) => ({ ...BRIDGE, id: bus, bus }));
    const { bus, at } = solve(fedBus(ohms(0, 0.1), { buses: buses('A', 'B', 'C'), transformers, loads }));
    expect([5, 7, 11].map((order) => at(bus.A, order))).toEqual([0, 0, 0.04].map((value) => expect.closeTo(value, 6)));
  });

  it.each([
    ['series', new Complex(0.8, 1.5).inverse()],
    ['parallel', new Complex(1, -0.2)],
    ['none', Complex.ZERO],
  ])('divide between the source and a %s load, between the whole orders too', (loadModel, admittance) => {
    const injections = [
      {
        id: 'I',
        bus: 'A',
        currents: [
          { order: 2.5, currentA: 0.1 * AMPERES },
          { order: 0.5, currentA: 1 },
        ],
      },
    ];
    const loads = [
      { id: 'L', bus: 'A', pMw: loadModel === 'series' ? 80 : 100, qMvar: loadModel === 'series' ? 60 : 50 },
    ];
    const { bus, at, orders } = solve(fedBus(ohms(0, 0.1), { injections, loads }), { loadModel });
    expect(orders).toEqual([0.5, 1, 2.5]);
    expect(at(bus.A, 2.5)).toBeCloseTo(0.1 / admittance.plus(new Complex(0, -4)).abs, 9);
  });

  it('of single-phase loads add their thirds in the neutral', () => {
    const loads = [{ ...BRIDGE, connection: 'earthed-star', spectrum: [{ order: 3, pct: 50 }] }];
    const { current, at } = solve(radial({ positive: perKm(0, 0.1) }, { loads }));
    expect([at(current.L, 1, 3), at(current.L, 3, 3)]).toEqual([expect.closeTo(0, 8), expect.closeTo(0.3, 8)]);
    expect(at(current.S, 3)).toBeCloseTo(0.1, 8);
  });

  it("of a case's converters meet the machine's negative-sequence reactance", () => {
    const network = networkOf({
      branches: [line('A', 'B', 0, 0.1)],
      generators: [unit('A', 0, { sequence: { positive: { xPu: 0.2 }, negative: { xPu: 0.25 } } })],
      loads: [load('B', 10, 0, { zip: { pCurrent: 1 } })],
    });
    const { bus, at, orders } = solve(undefined, { converters: ['LB'], bridge: 'twelve-pulse' }, network);
    expect(orders).toEqual([1, 11, 13]);
    expect(at(bus.B, 11)).toBeCloseTo(0.035, 7);
  });
});

describe('the coupled solution', () => {
  const compensators = [
    { id: 'R', bus: 'A', connection: 'earthed-star', xOhm: 1, firingDeg: 120, bank: { qMvar: 60, rOhm: 0.1 } },
  ];
  const circuit = fedBus(ohms(0.02, 0.1), { compensators });

  /** One phase in time, until it has settled: the source's R and L, the bank's R and C, and the reactor. */
  function simulate(fundamentalDeg, orders) {
    const steps = 3600;
    const step = (2 * Math.PI) / steps;
    let [supplied, charge, reactor, sense] = [0, 0, 0, 0];
    const spectrum = orders.map(() => Complex.ZERO);
    for (let k = 0; k < 25 * steps; k++) {
      const angle = k * step - (fundamentalDeg * Math.PI) / 180;
      if (k % (steps / 2) === steps / 12) sense = k % steps < steps / 2 ? 1 : -1;
      const voltage = charge / 0.6 + 0.1 * (supplied - reactor);
      if (k >= 24 * steps)
        orders.forEach(
          (order, h) => (spectrum[h] = spectrum[h].plus(Complex.polar((2 * voltage) / steps, -order * angle))),
        );
      supplied += (step * (Math.cos(angle) - 0.02 * supplied - voltage)) / 0.1;
      reactor += Math.abs(sense) * step * voltage;
      if (sense * reactor < 0) [reactor, sense] = [0, 0];
      charge += step * (supplied - reactor);
    }
    return spectrum;
  }

  it('of a compensator agrees with a simulation in time, where the direct one does not', () => {
    const [coupled, direct] = ['coupled', 'direct'].map((method) => solve(circuit, { method, highestOrder: 25 }));
    const { magnitudesPu, anglesDeg } = coupled.bus.A.phases[0];
    const simulated = simulate(anglesDeg[0], [1, 3, 5, 7]);
    simulated.forEach((voltage, k) =>
      expect(voltage.minus(phasor(magnitudesPu[k], anglesDeg[k])).abs).toBeLessThan(5e-4),
    );
    expect(Math.abs(direct.at(direct.bus.A, 3) - simulated[1].abs)).toBeGreaterThan(5e-3);
    expect(coupled.iterations).toBeLessThanOrEqual(5);
  });

  it('keeps the thirds inside a balanced delta, and has even orders only from uneven firing', () => {
    const delta = (more) =>
      solve(fedBus(ohms(0, 0.05), { compensators: [{ id: 'R', bus: 'A', xOhm: 3, firingDeg: 130, ...more }] }), {
        highestOrder: 7,
      });
    const [even, uneven] = [delta({}), delta({ reverseFiringDeg: 140 })];
    expect(even.orders).toEqual([1, 3, 5, 7]);
    expect(even.at(even.current.R, 3)).toBeLessThan(1e-8);
    expect(uneven.at(uneven.current.R, 2)).toBeGreaterThan(0.01);
  });

  it("of a saturated transformer has the core's third harmonic", () => {
    const points = [0.5, 1, 1.5].map((fluxPu) => ({ fluxPu, currentPu: 0.04 * fluxPu ** 3 + 0.001 * fluxPu }));
    const transformers = [
      { id: 'T', from: 'A', to: 'B', ratedMva: 100, xPu: 0.001, saturation: { points, interpolation: 'polynomial' } },
    ];
    const { current, at } = solve(radial({ positive: perKm(0, 1) }, { lines: [], transformers }), { highestOrder: 5 });
    expect([at(current.S, 1), at(current.S, 3)]).toEqual([expect.closeTo(0.031, 5), expect.closeTo(0.01, 5)]);
  });
});
