// The errors that Karaagac (2011) published. Some of his circuit is inferred, so sizes are held to a factor of two.
import { runEmt } from '..';
import { controlled, errorPct, example, network, waveOf } from './machine.fixture';

const MODELS = ['dq0', 'dq0-iits', 'pd', 'pd-dq0', 'dq0+pd', 'vbr', 'dq0+vbr'];
const PHASES = ['g.1', 'g.2', 'g.3'];
const unsaturated = { ...controlled, openCircuitPu: undefined };

/** Gives the worst error among some waveforms, for any model and step, against a run at a short step. */
function errorsOf({ machine = unsaturated, fault = {}, durationS = 1, referenceS = 5e-5 }) {
  const run = (model, stepS) => {
    const elements = [{ ...machine, model }, ...network.with(-1, { ...network.at(-1), ...fault })];
    return runEmt({ ...example, stepS, durationS, record: ['g'], recordEvery: 1, elements });
  };
  const reference = run('pd-dq0', referenceS);
  return (model, stepS, ids = PHASES) => {
    const result = run(model, stepS);
    return Math.max(...ids.map((id) => errorPct(waveOf(result, id), waveOf(reference, id))));
  };
}

function expectNear(errors, published) {
  const ratios = errors.map((error, k) => error / published[k]);
  expect(ratios.filter((ratio) => !(ratio > 0.5 && ratio < 2))).toEqual([]);
}

describe('a three-phase fault', () => {
  const errorOf = errorsOf({ referenceS: 2e-5 });

  it.each([
    [2e-4, [0.512, 0.1313, 0.1576, 0.1576, 0.1596, 0.1497, 0.1527]],
    [5e-4, [3.672, 0.8048, 0.8081, 0.8091, 0.8271, 0.8505, 0.868]],
    [1e-3, [13.65, 2.249, 3.353, 3.355, 3.435, 3.2, 3.308]],
  ])('at a step of %f s has the published errors, in their order', (stepS, published) => {
    const errors = MODELS.map((model) => errorOf(model, stepS));
    const [dq0, substeps, pd, pdDq0, , vbr, adaptiveVbr] = errors;
    expectNear(errors, published);
    expect(dq0).toBeGreaterThan(2 * Math.max(...errors.slice(1)));
    expect(substeps).toBe(Math.min(...errors));
    expect(pdDq0 / pd).toBeCloseTo(1, 1);
    expect(Math.max(vbr, adaptiveVbr)).toBeLessThan(pd);
  });

  it('has the published errors in torque', () => {
    expectNear(
      ['dq0', 'pd-dq0'].map((model) => errorOf(model, 5e-4, ['g.torque'])),
      [2.54, 0.633],
    );
  });
});

it.each([
  ['saturation', { machine: controlled }, [4.67, 1.14]],
  ['a fault on one phase', { fault: { from: 'near.a' } }, [1.59, 1.14]],
])('with %s, dq0 and PD-dq0 have the published errors at 500 µs', (_, change, published) => {
  const errorOf = errorsOf(change);
  expectNear(
    ['dq0', 'pd-dq0'].map((model) => errorOf(model, 5e-4)),
    published,
  );
});

it('with a fault at the terminals, dq0 has the published error at 500 µs, and PD-dq0 no more than that', () => {
  const errorOf = errorsOf({ fault: { from: controlled.node }, durationS: 0.22 });
  expectNear([errorOf('dq0', 5e-4)], [8.83]);
  expect(errorOf('pd-dq0', 5e-4)).toBeLessThan(0.26);
});
