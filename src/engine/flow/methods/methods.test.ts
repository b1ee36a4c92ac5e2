import { applyActions } from '../../network/actions';
import { byId, line, load, networkOf, unit } from '../../network/network.fixture';
import { runFlow } from '..';
import { expectNear, guildford, meshed, twoBus, watch } from '../examples.fixture';
import { methods } from '.';

const AC_METHODS = Object.keys(methods).filter((name) => name !== 'dc');
const radians = (degrees) => (degrees * Math.PI) / 180;

describe.each(AC_METHODS)('%s', (method) => {
  it.each([
    ['A', 0.999963, -0.049468, 101.0, 5.0],
    ['AZ', 0.986642, -0.097727, 198.586, 19.469],
    ['AP', 0.985811, -0.100485, 204.116, 20.58],
    ['B', 0.975163, -0.331962, 32.06, -0.604],
    ['C', 1, -0.451162, 43.848, -0.764],
  ])('reaches the exact solution of two-bus case %s', (name, vmPu, angle, slackMw, slackMvar) => {
    const { buses, generators, start } = runFlow(twoBus[name], { method, start: 'flat' });
    expect(start).toBe('flat');
    expectNear([buses[1].vmPu, radians(buses[1].vaDeg)], [vmPu, angle], 1e-6);
    expectNear([generators[0].pMw, generators[0].qMvar], [slackMw, slackMvar], 0.005);
  });

  it('balances every bus of a mesh with a tap, a phase shift, a shunt and a ZIP load', () => {
    const result = runFlow(meshed(), { method, start: 'flat' });
    const branch = byId(result.branches);
    const { vmPu } = byId(result.buses)[5];
    expectNear(
      [branch['4-5'].pToMw, branch['4-5'].qToMvar],
      [-40 * (0.4 + 0.3 * vmPu + 0.3 * vmPu ** 2), -12 * (0.4 + 0.6 * vmPu ** 2)],
      1e-5,
    );
    expectNear(
      [branch['1-3'].pToMw + branch['3-4'].pFromMw, branch['1-2'].pToMw + branch['2-4'].pFromMw],
      [-50, 60],
      1e-5,
    );
    expect(result.generationMw).toBeCloseTo(result.loadMw + result.lossesMw + result.shunts[0].pMw, 5);
  });
});

describe('published iterates', () => {
  it.each([
    [
      'newton',
      'A',
      [
        [1.0012, -0.0494],
        [1.0, -0.0495],
      ],
    ],
    [
      'newton',
      'AZ',
      [
        [0.9914, -0.0972],
        [0.9867, -0.0977],
        [0.9866, -0.0977],
      ],
    ],
    [
      'newton',
      'B',
      [
        [1.0312, -0.3183],
        [0.9784, -0.3302],
      ],
    ],
    [
      'newton',
      'C',
      [
        [1, -0.416],
        [1, -0.4507],
      ],
    ],
    [
      'current-injection-augmented',
      'AZ',
      [
        [0.9914, -0.0972],
        [0.9867, -0.0977],
      ],
    ],
    [
      'current-injection-augmented',
      'B',
      [
        [1.0312, -0.3183],
        [0.9784, -0.3302],
      ],
    ],
    [
      'fast-decoupled-xb',
      'A',
      [
        [1.0004, -0.0478],
        [1.0, -0.0495],
      ],
    ],
    [
      'fast-decoupled-xb',
      'B',
      [
        [0.9896, -0.3],
        [0.9774, -0.3256],
      ],
    ],
  ])('%s on case %s', (method, name, trace) => {
    const { run, at } = watch(twoBus[name], method);
    for (const iterate of trace) {
      run(1);
      expectNear(at('2'), iterate, 1.01e-4);
    }
  });

  it('simultaneous decoupled Newton on case A', () => {
    const { run, rectangular } = watch(twoBus.A, 'decoupled-simultaneous');
    for (const iterate of [
      [1.0101, -0.0497],
      [0.9988, -0.0511],
      [0.9983, -0.0495],
      [0.9987, -0.0494],
      [0.9988, -0.0494],
    ]) {
      run(1);
      expectNear(rectangular('2'), iterate, 1e-4);
    }
  });

  it.each([
    ['decoupled', 2, [0.976, -0.3305]],
    ['fast-decoupled-xb', 3, [0.9774, -0.3307]],
    ['fast-decoupled-bx', 2, [0.9764, -0.3286]],
  ])('%s stops case B at 3e-3 after %d angle steps', (method, iterations, voltage) => {
    const { run, at } = watch(twoBus.B, method);
    expect(run(10, { tolerancePu: 3e-3 })).toEqual({ isConverged: true, iterations });
    expectNear(at('2'), voltage, 1e-4);
  });

  it('the doubled-shunt form divides the first reactive mismatch of case B by 0.9215 where XB has 0.9415', () => {
    const [plain, doubled] = ['fast-decoupled-xb', 'fast-decoupled-doubled-shunts'].map((method) => {
      const { run, at } = watch(twoBus.B, method);
      run(1);
      return at('2')[0] - 1;
    });
    expect(doubled / plain).toBeCloseTo(0.9415 / 0.9215, 4);
  });

  it('Gauss-Seidel takes 13 sweeps to a change of 1e-6 on case B, and diverges with an acceleration of 1.6', () => {
    const { run, rectangular } = watch(twoBus.B, 'gauss-seidel');
    const changes = Array.from({ length: 20 }, () => {
      const before = rectangular('2');
      run(1);
      return Math.max(...rectangular('2').map((part, k) => Math.abs(part - before[k])));
    });
    expect(changes.findIndex((change) => change < 1e-6) + 1).toBe(13);
    expect(watch(twoBus.B, 'gauss-seidel').run(500, { acceleration: 1.6, tolerancePu: 1e-6 }).isConverged).toBe(false);
  });

  //  G ─ 1 ─ j0.1 ─ 2 (50 MW) ─ j0.1 ─ 3
  it('Gauss sees a correction one sweep after Gauss-Seidel does', () => {
    const chain = networkOf({
      branches: [line('1', '2', 0, 0.1), line('2', '3', 0, 0.1)],
      generators: [unit('1')],
      loads: [load('2', 50)],
    });
    for (const [method, far] of [
      ['gauss', [1, 0]],
      ['gauss-seidel', [1, -0.025]],
    ]) {
      const { run, rectangular } = watch(chain, method);
      run(1);
      expectNear([...rectangular('2'), ...rectangular('3')], [1, -0.025, ...far], 1e-12);
    }
  });

  it("Ward-Hale gives Palumbo's residues and voltages on the Guildford feeder", () => {
    const { run, rectangular } = watch(guildford, 'ward-hale', 0.97);
    const parts = () => ['2', '3', '4'].flatMap(rectangular);
    const residues = Array.from({ length: 10 }, () => {
      const before = parts();
      run(1);
      return parts().reduce((sum, part, k) => sum + Math.abs(part - before[k]), 0) / 1.1;
    });
    expectNear(
      residues,
      [0.041007, 0.018108, 0.01168, 0.006082, 0.003304, 0.001788, 0.00097, 0.000527, 0.000287],
      2e-6,
    );
    expectNear(parts(), [0.9957, -0.00476, 0.99565, -0.0048, 0.99022, -0.01116], 1e-5);
  });
});

describe('the Guildford feeder', () => {
  it.each([
    ['1-2', 0.9888],
    ['1-2b', 0.98908],
    ['2-3', 0.99008],
    ['1-3', 0.98943],
    ['3-4', 0.98192],
    ['1-4', 0.98208],
  ])('without line %s has bus 4 at %d pu', (element, vmPu) =>
    expect(runFlow(applyActions(guildford, [{ type: 'open', element }])).buses[3].vmPu).toBeCloseTo(vmPu, 5),
  );

  it('loses 193.6 kW at peak, and at a load factor of 0.6 that for 0.408 of the year', () => {
    const { lossesMw, annualLossMwh } = runFlow(guildford, { loadFactor: 0.6 });
    expect(lossesMw).toBeCloseTo(0.1936, 4);
    expect(annualLossMwh).toBeCloseTo(0.1936 * 8760 * 0.408, 0);
  });
});

describe('modified nodal iteration', () => {
  //  G ─ 1 ── 2 ─┤├─ 3 ─ load, with a line from 1 to 3 beside them
  const compensated = (share) =>
    networkOf({
      branches: [line('1', '2', 0.02, 0.2), line('2', '3', 0, -0.2 * share), line('1', '3', 0.03, 0.3)],
      generators: [unit('1')],
      loads: [load('3', 60, 15)],
    });

  it.each([0.1, 0.5, 0.8, 0.95])('converges with a series capacitor of %d times the line', (share) => {
    const { run, at } = watch(compensated(share), 'modified-nodal');
    expect(run(10, { tolerancePu: 1e-8, acceleration: 1 }).isConverged).toBe(true);
    // The two paths in parallel, z, feed S: V⁴ + (2(rP + xQ) - 1)V² + |z|²|S|² = 0.
    const [a, b] = [
      [0.02, 0.2 * (1 - share)],
      [0.03, 0.3],
    ].map(([r, x]) => [r / (r * r + x * x), x / (r * r + x * x)]);
    const [g, s] = [a[0] + b[0], a[1] + b[1]];
    const half = 0.5 - (g * 0.6 + s * 0.15) / (g * g + s * s);
    expect(at('3')[0]).toBeCloseTo(Math.sqrt(half + Math.sqrt(half ** 2 - 0.3825 / (g * g + s * s))), 7);
  });

  it('solves a capacitor on which Gauss-Seidel diverges', () => {
    expect(watch(compensated(0.4), 'gauss-seidel').run(2000, { tolerancePu: 1e-8 }).isConverged).toBe(false);
    expect(watch(compensated(0.4), 'modified-nodal').run(2000, { tolerancePu: 1e-8 }).isConverged).toBe(true);
  });
});

describe('DC load flow', () => {
  const triangle = (shiftDeg) =>
    networkOf({
      branches: [line('1', '2', 0.05, 0.1), line('2', '3', 0, 0.1), line('1', '3', 0, 0.1, { shiftDeg })],
      generators: [unit('1')],
      loads: [load('3', 90, 30)],
    });

  it('sends two thirds down the direct side of an equal triangle, with no losses', () => {
    const { branches, lossesMw, generators } = runFlow(triangle(0), { method: 'dc' });
    expectNear([...branches.map(({ pFromMw }) => pFromMw), lossesMw, generators[0].pMw], [30, 30, 60, 0, 90], 1e-9);
  });

  it('lets a phase shift drive its angle over the reactance of the loop', () => {
    expect(runFlow(triangle(3), { method: 'dc' }).branches[2].pFromMw).toBeCloseTo(60 - (100 * radians(3)) / 0.3, 9);
  });
});
