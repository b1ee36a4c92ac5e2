import { runFault } from '..';
import { byId, load, networkOf, unit } from '../../network/network.fixture';
import { circuit, source } from '../textbook.fixture';

//  G ─ 1 ──(j0.1)── 2 ──(j0.2)── 3 ─ 100 MVA of wind
const farm = (more = {}) => unit('3', 0, { kind: 'wind', mvaBase: 100, maxMw: 80, regulatesVoltage: false, ...more });
const networkWith = (...units) =>
  networkOf({
    branches: [circuit('1', '2', 0.1), circuit('2', '3', 0.2)],
    generators: [source('1', 0.1, 0.1), ...units],
  });
const levels = (network, options = {}) => runFault(network, options).buses.map(({ threePhaseMva }) => threePhaseMva);
const mva = (...values) => values.map((value) => expect.closeTo(value, 6));

it('adds 1.2 times its rating to a fault nearby, and says that this was assumed', () => {
  expect(levels(networkWith(farm()))).toEqual(mva(1120, 620, 370));
  expect(runFault(networkWith(farm())).assumptions).toContainEqual({
    message: expect.stringContaining('1.2 times'),
    elements: ['G3'],
  });
});

it('gives nothing for a shallow dip, half its limit at 0.3 pu, and never more than its limit', () => {
  const currentFor = (xPu, pMw = 0) =>
    runFault(networkWith(farm({ pMw })), { at: '1', xPu }).steps[0].generators[1].current.phasePu[0];
  expect([1.9, 0.7 / 3, 0].map((xPu) => currentFor(xPu))).toEqual(mva(0, 0.6, 1.2));
  for (const xPu of [0, 0.1, 0.3, 2]) expect(currentFor(xPu, 80)).toBeLessThan(1.2 + 1e-9);
});

it('feeds the positive sequence alone, and as much in the levels as in detail', () => {
  const network = networkWith(farm({ pMw: 50 }));
  const { buses, steps } = runFault(network, { at: '2', kind: 'phase-to-earth', allBuses: true });
  expect(steps[0].generators[1].current.sequencePu).toEqual([0, expect.any(Number), 0]);
  expect(100 * steps[0].faults[0].current.phasePu[0]).toBeCloseTo(buses[1].phaseToEarthMva, 7);
});

it('does not take the rise of an unloaded line for a dip', () => {
  const network = networkOf({
    branches: [circuit('1', '3', 0.3, 0.9, { bPu: 1 })],
    generators: [source('1', 0.1), farm()],
  });
  const [{ generators }] = runFault(network, { prefault: 'unloaded', at: '1', xPu: 100 }).steps;
  expect(generators[1].current.phasePu).toEqual([0, 0, 0]);
});

it('is a machine in the flat state, unless its limit is given', () => {
  expect(levels(networkWith(farm()), { prefault: 'flat' })[2]).toBeCloseTo(250 + 500, 9);
  expect(levels(networkWith(farm({ sequence: { currentLimitPu: 1.1 } })), { prefault: 'flat' })[2]).toBeCloseTo(
    250 + 110,
    9,
  );
});

it('adds to an IEC 60909 current in magnitude, and to its peak with no offset', () => {
  const feeder = { kind: 'equivalent', sequence: { positive: { rPu: 0.06, xPu: 0.08 } } };
  const network = networkOf({ branches: [circuit('1', '3', 0.2)], generators: [unit('1', 0, feeder), farm()] });
  const [{ threePhaseMva, threePhaseKa, peak }] = runFault(network, { prefault: 'iec60909' }).buses;
  const factor = 1.02 + 0.98 * Math.exp(-3 * 0.75);
  expect(threePhaseMva).toBeCloseTo(1100 + 120, 9);
  expect(peak.threePhaseKa / threePhaseKa).toBeCloseTo((Math.SQRT2 * (factor * 1100 + 120)) / 1220, 9);
  expect(runFault(network, { prefault: 'iec60909', at: '1' }).steps[0].faults[0].current.phasePu[0]).toBeCloseTo(
    12.2,
    9,
  );
});

it('counts in the duty of the breakers that it feeds through', () => {
  const duties = runFault(networkWith(farm()), { breakerKa: 1 }).breakers;
  const inPu = (element, end) =>
    Math.sqrt(3) * duties.find((duty) => duty.element === element && duty.end === end).dutyKa;
  expect([inPu('G3'), inPu('1-2', 'from')]).toEqual(mva(2.5, 10));
  const weak = networkOf({ branches: [circuit('1', '3', 5)], generators: [source('1', 0.1), farm()] });
  expect(
    Math.sqrt(3) * runFault(weak, { breakerKa: 1 }).breakers.find(({ element }) => element === 'G3').dutyKa,
  ).toBeCloseTo(1.2, 6);
});

it('stops when the last machine is cut off', () => {
  const { steps } = runFault(networkWith(farm()), { at: '2', thenOpen: ['1-2'] });
  expect(steps.map(({ faults }) => faults[0].current.phasePu[0])).toEqual(mva(6.2, 0));
});

it('gives just its limit where a battery alone holds a loaded island', () => {
  const island = networkOf({
    branches: [circuit('1', '2', 0.1)],
    generators: [unit('1', 0, { kind: 'battery', mvaBase: 50, maxMw: 50 })],
    loads: [load('2', 30, 10)],
  });
  expect(levels(island)[0]).toBeCloseTo(60, 6);
});

it('has a short-circuit ratio from the machines alone, shared with the inverters beside it', () => {
  expect(byId(runFault(networkWith(farm())).generators).G3).toMatchObject({
    shortCircuitRatio: expect.closeTo(250 / 80),
  });
  const two = runFault(networkWith(farm(), farm({ id: 'solar', kind: 'solar', maxMw: 45 })));
  expect(byId(two.generators).G3.shortCircuitRatio).toBeCloseTo(2, 9);
  expect(byId(runFault(networkWith(source('3', 0.3, 0.3, { maxMw: 50 }))).generators).G3.shortCircuitRatio).toBeCloseTo(
    5,
    9,
  );
});
