import { referenceFile } from '../../../test/reference-data';
import { loadCase } from '../../formats/read-case';
import { byId } from '../network/network.fixture';
import { buildGrid } from '../network/topology';
import { runFlow } from '.';
import { expectNear, watch } from './examples.fixture';

const read = (name) => loadCase(referenceFile(`cases/${name}`)).network;

describe('IEEE 14', () => {
  const polar = [9.2194e-1, 1.005e-1, 7.1038e-4, 5.978e-8];

  it.each([
    ['newton', polar],
    ['current-injection-augmented', polar],
    ['current-injection', [9.2194e-1, 2.5691e-1, 2.7192e-2, 1.0761e-4]],
  ])('%s has the recomputed mismatch after each iteration', (method, expected) => {
    const ratios = expected.map((mismatch, iterations) => {
      const { run, equations } = watch(read('case14.m'), method);
      run(iterations);
      return equations.evaluate() / mismatch;
    });
    expectNear(ratios, [1, 1, 1, 1], 2e-4);
  });

  it('with 40/30/30 % ZIP loads has bus 14 at 1.03341∠-16.6255°', () => {
    const network = read('case14.m');
    const zip = { pCurrent: 0.3, pImpedance: 0.3, qCurrent: 0.3, qImpedance: 0.3 };
    const { vmPu, vaDeg } = runFlow(
      { ...network, loads: network.loads.map((load) => ({ ...load, zip })) },
      { controls: [] },
    ).buses[13];
    expectNear([vmPu, vaDeg], [1.03341, -16.6255], 5e-5);
  });

  it.each([0.3, 0.7, 0.95])(
    'with line 9-14 compensated by %d is solved by the modified nodal iteration, not by Gauss-Seidel',
    (share) => {
      const network = read('case14.m');
      const line = byId(network.branches)['9-14-1'];
      const capacitor = { ...line, id: 'capacitor', from: 'between', rPu: 0, xPu: -share * line.xPu };
      const branches = [
        ...network.branches.map((each) => (each === line ? { ...line, to: 'between' } : each)),
        capacitor,
      ];
      const compensated = { ...network, branches, buses: [...network.buses, { ...network.buses[13], id: 'between' }] };
      const converges = (method) => watch(compensated, method).run(500, { tolerancePu: 1e-8 }).isConverged;
      expect([converges('modified-nodal'), converges('gauss-seidel')]).toEqual([true, false]);
    },
  );

  it('holds bus 9 at 1.05 pu with a ratio of 1.001578, in four iterations', () => {
    const network = read('case14.m');
    const tapChanger = {
      minRatio: 0.9,
      maxRatio: 1.1,
      positions: 33,
      control: { bus: '9', minVmPu: 1.05, maxVmPu: 1.05 },
    };
    const branches = network.branches.map((branch) =>
      branch.id === '4-9-1' ? { ...branch, transformer: { tapChanger } } : branch,
    );
    const options = {
      method: 'current-injection-augmented',
      controls: ['continuous-taps'],
      start: 'flat',
      tolerancePu: 1e-11,
    };
    expect(runFlow({ ...network, branches }, options)).toMatchObject({
      iterations: 4,
      controls: [{ to: expect.closeTo(1.001578, 6) }],
    });
  });
});

it.each([
  ['case39.m', 'gauss-seidel', 1.85, 53],
  ['case39.m', 'modified-nodal', 1.25, 32],
  ['case118.m', 'gauss-seidel', 1.85, 80],
  ['case118.m', 'modified-nodal', 1.25, 93],
])('%s by %s at %d takes about %d sweeps to a change of 1e-4', (name, method, acceleration, expected) => {
  const after = (sweeps) => {
    const { run, equations } = watch(read(name), method);
    run(sweeps, { acceleration });
    return equations.voltage;
  };
  const change = (sweep) => {
    const [before, now] = [after(sweep - 1), after(sweep)];
    return Math.max(
      ...Array.from({ length: now.length / 2 }, (_, k) =>
        Math.hypot(now[2 * k] - before[2 * k], now[2 * k + 1] - before[2 * k + 1]),
      ),
    );
  };
  expect([change(expected - 4) > 1e-4, change(expected + 4) < 1e-4]).toEqual([true, true]);
});

it("IEEE 118's 179 distinct branches fill to about Podmore's 263", () => {
  const { links, pattern } = buildGrid(read('case118.m'));
  expect(links.edge).toHaveLength(179);
  expectNear([pattern.edges], [263], 4);
});

it.each(['case', 'cold'])('remoteControl.raw solves to its stored voltages from the %s start', (start) => {
  const network = read('remoteControl.raw');
  const solved = byId(runFlow(network, { start }).buses);
  expectNear(
    network.buses.map(({ id }) => solved[id].vmPu),
    network.buses.map(({ vmPu }) => vmPu),
    2e-4,
  );
  expectNear(
    network.buses.map(({ id }) => solved[id].vaDeg),
    network.buses.map(({ vaDeg }) => vaDeg),
    0.03,
  );
});

it.each(['case6515rte.m', 'case9241pegase.m', 'case_ACTIVSg10k.m'])(
  '%s reaches its solution from a flat start',
  (name) => {
    const [stored, flat] = ['case', 'flat'].map((start) => runFlow(read(name), { start, controls: [] }));
    expectNear(
      flat.buses.map(({ vmPu }) => vmPu),
      stored.buses.map(({ vmPu }) => vmPu),
      1e-6,
    );
  },
);

it.each(['Texas2000_June2016.raw', 'Illinois200.raw', 'case6515rte.m', 'case2383wp.m'])(
  '%s settles with every control',
  (name) => {
    const controls = [
      'distributed-slack',
      'area-interchange',
      'remote-voltage',
      'svc',
      'q-limits',
      'phase-shifters',
      'taps',
      'switched-shunts',
    ];
    expect(runFlow(read(name), { controls }).status).toBe('solved');
  },
);

it.each(['case141.m', 'case533mt_hi.m'])("the BX form reaches Newton's solution of the feeder %s", (name) => {
  const network = read(name);
  const voltages = (method) => runFlow(network, { method, controls: [], start: 'flat' }).buses.map(({ vmPu }) => vmPu);
  const bx = voltages('fast-decoupled-bx');
  expect(bx).toHaveLength(network.buses.length);
  expectNear(bx, voltages('newton'), 1e-6);
});
