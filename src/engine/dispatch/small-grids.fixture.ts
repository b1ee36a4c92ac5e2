import { line, load, networkOf, unit } from '../network/network.fixture';

export const polynomial = (...coefficients) => ({ kind: 'polynomial', coefficients });
export const priced = (bus, perMwh, more = {}) =>
  unit(bus, 0, { minMw: 0, maxMw: 400, cost: polynomial(0, perMwh), ...more });
export const outputsOf = ({ generators }) => generators.map(({ pMw }) => pMw);
export const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

//  10 $/MWh  1 ─────── 2  30 $/MWh       Three equal lines: 2/3 of a transfer goes direct.
//             ╲       ╱
//               ─ 3 ─  300 MW
export function triangle({ cheap = {}, dear = {}, direct = {}, other = {}, rPu = 0, loadMw = 300, ...more } = {}) {
  return networkOf({
    branches: [line('1', '2', rPu, 0.1), line('1', '3', rPu, 0.1, direct), line('2', '3', rPu, 0.1, other)],
    generators: [priced('1', 10, cheap), priced('2', 30, dear)],
    loads: [load('3', loadMw)],
    ...more,
  });
}
