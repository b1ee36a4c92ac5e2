import { readFileSync } from 'node:fs';

import { runEmt } from '..';
import { waveOf } from '../machine/machine.fixture';

const example = JSON.parse(readFileSync('config/examples/emt-saturated-reactor.json', 'utf8'));
const OMEGA = 100 * Math.PI;
const PHASES = ['a', 'b', 'c'];
const [KNEE_VOLTS, SLOPE_OHMS] = [30.8e3 * Math.sqrt(2 / 3), 1.993];
const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

/** The size of one frequency in the last stretch of a run. */
function amplitude(result, id, hertz, lastS = 0.02) {
  const count = Math.round(lastS / result.timeS[1]);
  const values = waveOf(result, id).slice(-count);
  const along = (wave) =>
    values.reduce((sum, value, k) => sum + value * wave(2 * Math.PI * hertz * result.timeS[k]), 0);
  return (2 * Math.hypot(along(Math.cos), along(Math.sin))) / count;
}

/** Three limbs for each shift, wound in zigzag, with all the windings of a phase in series to a free star point. */
function tripler(shiftsDeg) {
  const last = 2 * shiftsDeg.length;
  const node = (phase, k) => (k === last ? 'star' : `${PHASES[phase % 3]}${k}`);
  const winding = (phase, k, turns) => ({ from: node(phase, k), to: node(phase, k + 1), turns, leakageHenries: 1e-6 });
  const limbs = shiftsDeg.flatMap((shift, core) =>
    PHASES.map((_, phase) => ({
      windings: [
        winding(phase, 2 * core, sine(60 - Math.abs(shift)) / sine(60)),
        winding(phase + (shift > 0 ? 2 : 1), 2 * core + 1, -sine(Math.abs(shift)) / sine(60)),
      ],
    })),
  );
  // Each limb's flux is a square wave of α·π/2, whose fundamental is 2α.
  const [webers, henries] = [KNEE_VOLTS / 2, SLOPE_OHMS].map((value) => value / OMEGA / shiftsDeg.length);
  return { type: 'saturated-reactor', id: 'sr', saturation: { webers, perAmp: 1, henries }, limbs };
}

const fed = (reactor, peakVolts) =>
  runEmt({
    stepS: 1e-4 / 1.8,
    durationS: 0.04,
    start: 'steady-state',
    record: ['source'],
    elements: [{ type: 'ac-source', id: 'source', node: ['a0', 'b0', 'c0'], peakVolts }, reactor],
  });

describe.each([
  ['twin', [15, -15], 12],
  ['triple', [20, 0, -20], 18],
])('a %s tripler', (_, shiftsDeg, pulses) => {
  const result = fed(tripler(shiftsDeg), 1.3 * KNEE_VOLTS);
  const fundamental = amplitude(result, 'source.1', 50);

  it(`draws only the harmonics ${pulses}n ± 1`, () => {
    const orders = Array.from({ length: 24 }, (_, k) => k + 2);
    const drawn = orders.filter((order) => amplitude(result, 'source.1', 50 * order) > 1e-3 * fundamental);
    expect(drawn).toEqual(orders.filter((order) => [1, pulses - 1].includes(order % pulses)));
  });

  it('draws the excess over its knee through its slope', () => {
    expect(fundamental / ((0.3 * KNEE_VOLTS) / SLOPE_OHMS)).toBeCloseTo(1, 1);
  });
});

describe('one limb', () => {
  const saturation = { webers: 1, perAmp: 2, henries: 0.01 };
  const source = { type: 'ac-source', id: 'source', node: 'in', peakVolts: 2 * OMEGA };
  const run = (limb, more = [], start = 'dead') =>
    runEmt({
      stepS: 2e-5,
      durationS: 0.02,
      start,
      elements: [source, { type: 'saturated-reactor', id: 'sr', saturation, limbs: [limb] }, ...more],
    });
  const across = { from: 'in', to: 'ground' };

  it.each(['dead', 'steady-state'])(
    'from %s follows the integral of its voltage from its remanence, on its curve',
    (start) => {
      const result = run({ windings: [across], henries: [[100]], offsetAmps: 0.3 }, [], start);
      const [fluxes, amps] = ['flux', 'magnetising'].map((name) => waveOf(result, `sr.limb1.${name}`));
      const fluxAt = (current) => Math.atan(2 * current) + 0.01 * current;
      result.timeS.forEach((timeS, k) => {
        expect(fluxes[k]).toBeCloseTo(fluxAt(0.3) + 2 * Math.sin(OMEGA * timeS), 3);
        expect(fluxes[k]).toBeCloseTo(fluxAt(amps[k] + 0.3), 9);
      });
    },
  );

  it('is the same given by turns as by its inductance matrix', () => {
    const [second, linear] = [{ from: 'out', to: 'ground' }, 100 * 2.01];
    const load = [{ type: 'resistor', id: 'load', ...second, ohms: 10 }];
    const byTurns = run(
      {
        windings: [
          { ...across, turns: 1, leakageHenries: 1e-8 },
          { ...second, turns: -0.5, leakageHenries: 0.02 },
        ],
      },
      load,
    );
    const henries = [
      [linear, -linear / 2],
      [-linear / 2, linear / 4 + 0.02],
    ];
    const byMatrix = run({ windings: [across, second], henries }, load);
    for (const id of ['source', 'load']) {
      waveOf(byTurns, id).forEach((amps, k) => expect(amps).toBeCloseTo(waveOf(byMatrix, id)[k], 2));
    }
  });

  it('needs one description of its windings', () => {
    expect(() => run({ windings: [across] })).toThrow(/"sr": give each winding turns/);
    expect(() => run({ windings: [{ ...across, turns: 1 }], henries: [[1]] })).toThrow(/takes no turns/);
  });
});

describe('the compensator of Humpage and Nguyen (1987)', () => {
  const correction = example.elements.slice(-4);
  const onePhase = correction.map((element) => ({
    ...element,
    from: element.from[0],
    to: element.to[0] === 'star.b' ? 'ground' : element.to[0],
  }));
  const driven = (source, elements, more) =>
    runEmt({
      stepS: 1e-4,
      durationS: 0.02,
      elements: [{ type: 'current-source', id: 'source', peakAmps: 100, ...source }, ...elements],
      ...more,
    });

  it('has slope capacitors of 2.165 Ω a phase, against the 1.993 Ω of the reactor', () => {
    const earth = { type: 'resistor', id: 'earth', from: correction[0].from, to: 'ground', ohms: 1e6 };
    const result = driven({ node: correction[0].from }, [correction[0], earth], { start: 'steady-state' });
    expect(amplitude(result, 'star.a', 50) / 100).toBeCloseTo(2.165, 2);
  });

  it('has a bypass that blocks 49.93 Hz', () => {
    const leaked = (frequencyHz) =>
      Math.abs(
        waveOf(driven({ node: 'star.a' }, onePhase, { start: 'steady-state', frequencyHz }), 'bypass-resistor')[0],
      );
    expect(leaked(49.93)).toBeLessThan(Math.min(leaked(49.92), leaked(49.94)));
  });

  it('rings by itself at 36.86 Hz, decaying at 5.92 /s', () => {
    const result = driven({ node: 'star.a', frequencyHz: 0 }, onePhase, { durationS: 0.5 });
    const swing = waveOf(result, 'bypass-inductor').map((amps) => amps - 100);
    const crests = [...swing.keys()].filter((k) => swing[k] > swing[k - 1] && swing[k] >= swing[k + 1]);
    const spanS = result.timeS[crests.at(-1)] - result.timeS[crests[0]];
    expect((crests.length - 1) / spanS).toBeCloseTo(36.86, 1);
    expect(Math.log(swing[crests[0]] / swing[crests.at(-1)]) / spanS).toBeCloseTo(5.92, 1);
  });

  it('is energised with its line in six iterations a step, with a subharmonic near 38 Hz in its bypass', () => {
    const result = runEmt({ ...example, durationS: 0.3 });
    const sizes = Array.from({ length: 40 }, (_, k) => amplitude(result, 'bypass-resistor.1', k + 6, 0.28));
    expect(result.mostIterations).toBeLessThanOrEqual(6);
    expect(Math.abs(6 + sizes.indexOf(Math.max(...sizes)) - 38)).toBeLessThanOrEqual(2);
  });
});
