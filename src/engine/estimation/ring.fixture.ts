import { line, load, networkOf, unit } from '../network/network.fixture';

//  G ─ 1 ── 2 ── 3 ─ G       2 has no injection
//      │    │    │
//      6 ── 5 ── 4 ── 7
export const ring = (more = {}) =>
  networkOf({
    branches: ['12', '23', '34', '45', '56', '16', '25', '47'].map(([from, to]) =>
      line(from, to, 0.01, 0.08, { bPu: 0.1 }),
    ),
    generators: [unit('1', 200, { vmPu: 1.04 }), unit('3', 90, { vmPu: 1.03 })],
    loads: [load('4', 70, 20), load('5', 110, 30), load('6', 60, 25), load('7', 45, 20)],
    ...more,
  });
