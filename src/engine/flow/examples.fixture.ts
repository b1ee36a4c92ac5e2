// The worked examples of the load-flow literature, and a way to watch a method's iterates.
import { line, load, networkOf, unit } from '../network/network.fixture';
import { buildGrid } from '../network/topology';
import { FlowEquations } from './equations';
import { methods } from './methods';
import { flatStart } from './start';

const shortLine = (far) =>
  networkOf({ branches: [line('1', '2', 0.01, 0.05)], generators: [unit('1', 0, { vmPu: 1.0112 })], loads: [far] });
const weakLine = [line('1', '2', 0.2, 1, { bPu: 0.04 })];

/** After Monticelli, Fluxo de carga em redes de energia elétrica (1983). */
export const twoBus = {
  A: shortLine(load('2', 100)),
  AZ: shortLine(load('2', 200, 0, { zip: { pImpedance: 1 } })),
  AP: shortLine(load('2', 200)),
  B: networkOf({ branches: weakLine, generators: [unit('1')], loads: [load('2', 30, -7)] }),
  C: networkOf({ branches: weakLine, generators: [unit('1'), unit('2', -40)] }),
};

/** Palumbo's Guildford feeder (1969): 100 MVA, 33 kV. */
export const guildford = networkOf({
  branches: [
    line('1', '2', 0.015, 0.036),
    line('1', '2', 0.017, 0.041, { id: '1-2b' }),
    line('2', '3', 0.0033, 0.008),
    line('1', '3', 0.03, 0.068),
    line('3', '4', 0.032, 0.083),
    line('1', '4', 0.0503, 0.118),
  ],
  generators: [unit('1')],
  loads: [load('2', 28.4, 9.29), load('4', 19.75, 6.45)],
});

//  G ─ 1 ── 2 ─ G
//      │    │
//      3 ── 4 ─◯◯─ 5
export const meshed = (more = {}) =>
  networkOf({
    branches: [
      line('1', '2', 0.01, 0.08, { bPu: 0.03 }),
      line('1', '3', 0.02, 0.1, { bPu: 0.02 }),
      line('2', '4', 0.015, 0.12, { bPu: 0.02 }),
      line('3', '4', 0.03, 0.15, { shiftDeg: 2 }),
      line('4', '5', 0.002, 0.1, { ratio: 0.975 }),
    ],
    generators: [unit('1', 0, { vmPu: 1.03 }), unit('2', 60, { vmPu: 1.02 })],
    loads: [
      load('3', 50, 15),
      load('4', 30, 10),
      load('5', 40, 12, { zip: { pCurrent: 0.3, pImpedance: 0.3, qImpedance: 0.6 } }),
    ],
    shunts: [{ id: 'S4', bus: '4', gMw: 1, bMvar: 10 }],
    ...more,
  });

/** A method from a flat start: `run` takes more iterations, and `at` reads a bus as [V, θ]. */
export function watch(network, method, startPu = undefined) {
  const grid = buildGrid(network);
  const equations = new FlowEquations(grid);
  const start = flatStart(equations);
  equations.vm.set(start.vm.map((vm, bus) => (equations.holdsMagnitude(bus) ? vm : (startPu ?? vm))));
  equations.va.set(start.va);
  const solver = methods[method].prepare(equations);
  const at = (id) => {
    const bus = grid.busOf[network.buses.findIndex((each) => each.id === id)];
    return [equations.vm[bus], equations.va[bus]];
  };
  const rectangular = (id) => [at(id)[0] * Math.cos(at(id)[1]), at(id)[0] * Math.sin(at(id)[1])];
  const run = (maxIterations, more = {}) => solver({ tolerancePu: 1e-12, maxIterations, ...more });
  return { equations, run, at, rectangular };
}

export function expectNear(actual, expected, tolerance) {
  const gaps = expected.map((value, k) => (Math.abs(actual[k] - value) <= tolerance ? value : actual[k]));
  expect(gaps).toEqual(expected);
}
