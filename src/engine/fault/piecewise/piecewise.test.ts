import { runFault } from '..';
import { solveNetwork } from '../../flow';
import { Complex } from '../../linear/complex';
import { bus, byId, line, load, networkOf, unit } from '../../network/network.fixture';
import { j, wound } from '../textbook.fixture';
import { ABC, PhaseNetwork, balanced, c, phasesOf } from './phase-network.fixture';

//  G1 ─ 1 ─(Dyn11, tap)─ 2 ══ A, B coupled ══ 3 ─(coupler)─ 4 ─ C ─ 5 ─(YNd1)─ 6 ─ load
//                                      G3, load
const [Z1, Z0, ZM] = [c(0.02, 0.12), c(0.07, 0.38), c(0.05, 0.2)];
const MACHINE = { positive: j(0.2, 0.01), negative: j(0.24, 0.02), zero: j(0.08), earthing: j(0.02, 0.05) };
const earthedThrough = (earthing) => ({ connection: 'earthed-star', earthing });
const overhead = (id, from, to) =>
  line(from, to, Z1.re, Z1.im, { id, bPu: 0.1, sequence: { zero: j(Z0.im, Z0.re), zeroBPu: 0.06 } });

const network = solveNetwork(
  networkOf({
    buses: ['1', '2', '3', '4', '5', '6'].map((id) => bus(id, { reference: id === '1' })),
    switches: [{ id: 'coupler', from: '3', to: '4' }],
    branches: [
      line('1', '2', 0.004, 0.1, {
        ratio: 0.97,
        sequence: wound('delta', '', 11, { toWinding: earthedThrough(j(0.03)) }),
      }),
      overhead('A', '2', '3'),
      overhead('B', '3', '2'),
      overhead('C', '4', '5'),
      line('5', '6', 0.01, 0.15, {
        ratio: 1.04,
        sequence: wound('', 'delta', 1, { fromWinding: earthedThrough(j(0, 0.04)) }),
      }),
    ],
    generators: [unit('1', 0, { vmPu: 1.02, sequence: MACHINE }), unit('3', 30, { sequence: MACHINE })],
    loads: [load('3', 60, 20), load('6', 40, 10)],
    mutualCouplings: [{ first: 'A', second: 'B', rPu: -ZM.re, xPu: -ZM.im }],
  }),
);

const CLOCKS = { 1: 0, 3: 11 };
const complexOf = ({ rPu, xPu }) => c(rPu, xPu);

/** The same network, with both coupled lines cut at `cut` from bus 2, and the conductors in `open` left out. */
function inPhases(cut, open) {
  const whole = new PhaseNetwork();
  const buses = byId(network.buses);
  const machines = network.generators.map(({ bus, pMw, qMvar }) => {
    const voltage = Complex.polar(buses[bus].vmPu, ((buses[bus].vaDeg - 30 * CLOCKS[bus]) * Math.PI) / 180);
    const emf = voltage.plus(
      complexOf(MACHINE.positive).times(
        c(pMw / 100, qMvar / 100)
          .over(voltage)
          .conjugate(),
      ),
    );
    return whole.machine(
      bus,
      emf,
      [MACHINE.zero, MACHINE.positive, MACHINE.negative].map(complexOf),
      complexOf(MACHINE.earthing),
    );
  });
  for (const { bus, pMw, qMvar } of network.loads) whole.load(bus, c(pMw, -qMvar).scaled(0.01 / buses[bus].vmPu ** 2));
  whole.transformer('T1', ['1', 'D1'], ['2', 'YN', c(0, 0.03)], c(0.004, 0.1), 0.97);
  whole.transformer('T2', ['5', 'YN', c(0.04)], ['6', 'D1'], c(0.01, 0.15), 1.04);
  // All but open: it only fixes the voltage to earth of the delta side.
  whole.series(phasesOf('6'), [], balanced(c(1e8), c(1e10)));

  const breaker = (name, from, to) =>
    ABC.map((phase) => (open[name]?.includes(phase) ? undefined : whole.wire(`${from}.${phase}`, `${to}.${phase}`)));
  const breakers = { coupler: breaker('coupler', '3', '4') };
  for (const { id, from, to } of network.branches.slice(1, 4)) {
    for (const [end, at] of Object.entries({ from, to })) {
      breakers[`${id}:${end}`] = breaker(`${id}:${end}`, at, `${id}@${at}`);
      whole.series(phasesOf(`${id}@${at}`), [], balanced(c(0, -1 / 0.03), c(0, -1 / 0.05)));
    }
  }
  const [own, mutual] = [balanced(Z0, Z1), balanced(ZM, c(0))];
  const both = (share) =>
    [...own.map((row, k) => [...row, ...mutual[k]]), ...own.map((row, k) => [...mutual[k], ...row])].map((row) =>
      row.map((value) => value.scaled(share)),
    );
  const pair = (place) => [...phasesOf(`A@${place}`), ...phasesOf(`B@${place}`)];
  whole.series(pair('2'), pair('cut'), both(cut));
  whole.series(pair('cut'), pair('3'), both(1 - cut));
  whole.series(phasesOf('C@4'), phasesOf('C@5'), own);
  return { whole, machines, breakers };
}

function expectPhasors({ phasePu, phaseDeg }, expected) {
  const errors = expected.map((value, k) => Complex.polar(phasePu[k], (phaseDeg[k] * Math.PI) / 180).minus(value).abs);
  expect(Math.max(...errors)).toBeLessThan(1e-6);
}

const toEarth = (whole, place, phases, impedance = c(0), inPhase = c(0)) => {
  whole.wire(`${place}.fault`, undefined, impedance);
  return joined(whole, place, phases, inPhase);
};
const joined = (whole, place, phases, inPhase = c(0)) =>
  ABC.map((phase) => (phases.includes(phase) ? whole.wire(`${place}.${phase}`, `${place}.fault`, inPhase) : undefined));

const at = (kind, element, more = {}) => ({ kind, element, ...more });

it.each(
  [
    [
      'three phases through an impedance',
      [at('three-phase', '5', { rPu: 0.05 })],
      (w) => joined(w, '5', 'abc', c(0.05)),
    ],
    ['an earth fault', [at('phase-to-earth', '4', { phases: 'b', rOhm: 10 })], (w) => toEarth(w, '4', 'b', c(0.1))],
    ['an earth fault at a machine', [at('phase-to-earth', '1')], (w) => toEarth(w, '1', 'a')],
    [
      'two phases behind a delta',
      [at('two-phase', '6', { phases: 'ca', xPu: 0.1 })],
      (w) => joined(w, '6', 'ca', c(0, 0.05)),
    ],
    [
      'two phases to earth on a coupled line',
      [at('two-phase-to-earth', 'B', { alongPct: 70, rPu: 0.03, phaseRPu: 0.01 })],
      (w) => toEarth(w, 'B@cut', 'bc', c(0.03), c(0.01)),
    ],
    ['a fault just inside a breaker', [at('phase-to-earth', 'A', { alongPct: 100 })], (w) => toEarth(w, 'A@3', 'a')],
    [
      'a cross-country fault on two coupled lines',
      [at('phase-to-earth', 'A', { alongPct: 30 }), at('phase-to-earth', 'B', { alongPct: 70, phases: 'c' })],
      (w) => [toEarth(w, 'A@cut', 'a'), toEarth(w, 'B@cut', 'c')][0],
    ],
    [
      'faults on both sides of both transformers',
      [at('phase-to-earth', '6'), at('two-phase', '1'), at('phase-to-earth', '3', { phases: 'c' })],
      (w) => [toEarth(w, '6', 'a'), joined(w, '1', 'bc'), toEarth(w, '3', 'c')][0],
    ],
    ['an open conductor', [at('open-conductor', 'A')], undefined, { 'A:from': 'a' }],
    [
      'two open conductors of a radial line',
      [at('open-conductor', 'C', { phases: 'bc', end: 'to' })],
      undefined,
      { 'C:to': 'bc' },
    ],
    ['an open pole of a coupler', [at('open-conductor', 'coupler', { phases: 'b' })], undefined, { coupler: 'b' }],
    [
      'an open conductor with two phases to earth',
      [at('two-phase-to-earth', '5'), at('open-conductor', 'B', { end: 'to' })],
      (w) => toEarth(w, '5', 'bc'),
      { 'B:to': 'a' },
    ],
    [
      'a broken conductor that has fallen',
      [at('phase-to-earth', 'C', { alongPct: 0 }), at('open-conductor', 'C')],
      (w) => toEarth(w, 'C@4', 'a'),
      { 'C:from': 'a' },
    ],
    [
      'a line fault after one end has opened',
      [at('phase-to-earth', 'A', { alongPct: 30 })],
      (w) => toEarth(w, 'A@cut', 'a'),
      { 'A:from': 'abc' },
      ['A:from'],
    ],
    [
      'a line-end fault',
      [at('two-phase-to-earth', 'A', { alongPct: 0 })],
      (w) => toEarth(w, 'A@2', 'bc'),
      { 'A:from': 'abc' },
      ['A:from'],
    ],
  ].map(([name, faults, connect, open = {}, thenOpen = []]) => ({ name, faults, connect, open, thenOpen })),
)('agrees with a solution in phase coordinates for $name', ({ faults, connect, open, thenOpen }) => {
  const { whole, machines, breakers } = inPhases(0.3, open);
  const intoFault = connect?.(whole);
  const exact = whole.solve();
  const step = runFault(network, { faults, thenOpen }).steps.at(-1);

  if (intoFault) expectPhasors(step.faults[0].current, exact.currents(intoFault));
  for (const { id, voltage } of step.buses) expectPhasors(voltage, exact.voltages(id));
  for (const { id, from, to } of step.branches.slice(1, 4)) {
    expectPhasors(from, exact.currents(breakers[`${id}:from`]));
    expectPhasors(to, exact.currents(breakers[`${id}:to`]));
  }
  expectPhasors(step.switches[0].current, exact.currents(breakers.coupler));
  step.generators.forEach(({ current }, k) =>
    expectPhasors(
      current,
      exact.currents(machines[k]).map((i) => i.scaled(-1)),
    ),
  );
});

it('gives back the state before the fault when the fault impedance is endless', () => {
  const { buses } = runFault(network, { at: 'A', alongPct: 40, rPu: 1e9 }).steps[0];
  buses.forEach(({ voltage }, k) => expect(voltage.sequencePu[1]).toBeCloseTo(network.buses[k].vmPu, 7));
});

it.each([
  ['three-phase', 'threePhaseMva'],
  ['phase-to-earth', 'phaseToEarthMva'],
  ['two-phase', 'twoPhaseMva'],
  ['two-phase-to-earth', 'twoPhaseToEarthMva'],
])('finds the same %s level at each bus as the sparse inverse does', (kind, level) => {
  for (const bus of runFault(network).buses) {
    const { phasePu } = runFault(network, { at: bus.id, kind }).steps[0].faults[0].current;
    expect(100 * Math.max(...phasePu)).toBeCloseTo(bus[level], 7);
  }
});

it('shares the current between two faults that tie the same phases', () => {
  const [one, both] = [['3'], ['3', '4']].map(
    (buses) => runFault(network, { faults: buses.map((id) => at('three-phase-to-earth', id)) }).steps[0].faults,
  );
  expect(both[0].current.phasePu[0] + both[1].current.phasePu[0]).toBeCloseTo(one[0].current.phasePu[0], 8);
});
