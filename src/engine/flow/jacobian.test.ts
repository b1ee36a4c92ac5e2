import { buildGrid } from '../network/topology';
import { FlowEquations } from './equations';
import { expectNear, meshed, twoBus, watch } from './examples.fixture';
import { Jacobian } from './jacobian';

it('is the published first Jacobian of two-bus case A', () => {
  const { equations } = watch(twoBus.A, 'gauss');
  const jacobian = new Jacobian(equations);
  jacobian.evaluate();
  expectNear(jacobian.lu.values.subarray(4 * equations.grid.busOf[1]), [19.4462, -3.8892, 3.8031, 19.0154], 1e-4);
});

it('equals central differences of the mismatch', () => {
  const equations = new FlowEquations(buildGrid(meshed()));
  const { vm, va, grid, mismatch } = equations;
  vm.set([1.02, 0.97, 1.05, 0.99, 0.94]);
  va.set([0.1, -0.2, 7, 0.3, -0.05]);
  equations.free.fill(1);
  const jacobian = new Jacobian(equations);
  jacobian.evaluate();

  const STEP = 1e-6;
  for (let column = 0; column < 2 * grid.size; column++) {
    const [unknown, bus] = [column & 1 ? vm : va, column >> 1];
    const stored = unknown[bus];
    const [above, below] = [STEP, -STEP].map((step) => {
      unknown[bus] = column & 1 ? stored * (1 + step) : stored + step;
      equations.evaluate();
      return mismatch.slice();
    });
    unknown[bus] = stored;
    for (let row = 0; row < 2 * grid.size; row++) {
      const isStored = row >> 1 === bus || grid.pattern.edge(row >> 1, bus) >= 0;
      const entry = isStored ? jacobian.lu.values[jacobian.lu.offset(row >> 1, bus) + 2 * (column & 1) + (row & 1)] : 0;
      expect(entry).toBeCloseTo((below[row] - above[row]) / (2 * STEP), 6);
    }
  }
});

it('finds phasors to round-off at any angle', () => {
  const { equations } = watch(twoBus.A, 'gauss');
  for (let angle = -20; angle < 20; angle += 0.0371) {
    equations.vm[0] = 1.1;
    equations.va[0] = angle;
    equations.evaluate();
    expectNear(equations.voltage, [1.1 * Math.cos(angle), 1.1 * Math.sin(angle)], 1e-14);
  }
});
