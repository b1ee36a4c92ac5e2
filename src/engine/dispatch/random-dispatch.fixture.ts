// Seeded dispatch problems. Round numbers, equal prices and twin lines make most of them degenerate.
import { unsafeUniformIntDistribution, xoroshiro128plus } from 'pure-rand';

import { line, load, networkOf, unit } from '../network/network.fixture';

function dice(seed) {
  const generator = xoroshiro128plus(seed);
  const between = (least, most) => unsafeUniformIntDistribution(least, most, generator);
  return { between, pick: (...choices) => choices[between(0, choices.length - 1)] };
}

function randomCost({ between, pick }, kind, minMw, maxMw) {
  const price = 10 * between(0, 4);
  const outputs = [minMw, (minMw + maxMw) / 2, maxMw + 10];
  if (kind === 'linear') return { kind: 'polynomial', coefficients: [100, price] };
  if (kind === 'quadratic') return { kind: 'polynomial', coefficients: [100, price, pick(1e-5, 0.01, 0.05, 2)] };
  if (kind === 'quartic') return { kind: 'polynomial', coefficients: [100, price, pick(0, 0.01), 0, pick(1e-7, 1e-5)] };
  if (minMw === maxMw) outputs[1] += 5;
  if (kind === 'piecewise-linear') {
    const rise = pick(0, 10, 20);
    return { kind, points: outputs.map((mw) => ({ mw, perHour: price * mw + rise * Math.max(0, mw - outputs[1]) })) };
  }
  let perMwh = price;
  const points = [0, 1, 1, 2].map((k) => ({ mw: outputs[k], perMwh: (perMwh += pick(0, 5, 10)) }));
  return { kind, perHour: 50, points };
}

function randomBranches({ between, pick }, buses, strength) {
  const ends = buses.slice(1).map((bus, k) => [buses[between(0, k)], bus]);
  while (ends.length < 1.7 * buses.length) ends.push(pick([pick(...buses), pick(...buses)], pick(...ends)));
  return ends
    .filter(([from, to]) => from !== to)
    .map(([from, to], k) =>
      line(from, to, 0.01, between(0, 30) === 0 ? -0.0123 : pick(0.1, 0.1, 0.2, 0.05), {
        id: `B${k}`,
        ratingMva: pick(undefined, 20 * strength, 20 * strength, 30 * strength, 50 * strength),
        ...(between(0, 15) === 0 && { ratio: 1.05, shiftDeg: pick(-3, 2) }),
      }),
    );
}

const KINDS = ['linear', 'quadratic', 'quartic', 'piecewise-linear', 'piecewise-quadratic'];

/** `kinds` are those of the costs. */
export function randomDispatch(seed, busCount, kinds = KINDS) {
  const random = dice(seed);
  const { between, pick } = random;
  const buses = Array.from({ length: busCount }, (_, k) => String(k + 1));
  const generators = Array.from({ length: between(busCount >> 1, 2 * busCount) + 1 }, (_, k) => {
    const minMw = pick(0, 0, 0, 10, -20);
    const maxMw = minMw + pick(0, 40, 60, 100, 200);
    const cost = randomCost(random, pick(...kinds), minMw, maxMw);
    return unit(pick(...buses), 20, { id: `G${k}`, minMw, maxMw, cost, maxReserveMw: pick(undefined, 0, 20) });
  });
  const branches = randomBranches(random, buses, between(1, 4));
  const terms = branches.slice(0, 2).map(({ id }) => ({ branch: id, sign: pick(1, -1) }));
  const limits = pick({ maxMw: 20 }, { minMw: 10, maxMw: 10 }, { minMw: -30, maxMw: 30 });
  const flowgates = between(0, 3) === 0 ? [{ id: 'gate', terms, ...limits }] : [];
  const loads = buses.map((bus) => load(bus, 10 * between(0, 5)));
  const network = networkOf({ branches, generators, loads, flowgates });
  return { network, options: { security: pick('base', 'base', 'n-1'), reserveMw: pick(0, 0, 10 * busCount) } };
}
