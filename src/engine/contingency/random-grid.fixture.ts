// Small, untidy grids with every kind of equipment, from a seed.
import { bus, line, load, networkOf, unit } from '../network/network.fixture';

/** Park and Miller's generator. */
export function randomFrom(seed) {
  let state = (seed * 7919 + 104729) % 2147483647;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return {
    between: (low, high) => low + (high - low) * next(),
    chance: (share) => next() < share,
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}

function randomBranch({ between, chance }, from, to, id) {
  const tap = chance(0.15) ? { ratio: between(0.97, 1.03), shiftDeg: between(-2, 2) } : { bPu: between(0, 0.04) };
  const ratings = chance(0.7) ? { ratingMva: between(25, 90) } : {};
  return line(from, to, between(0.002, 0.015), between(0.03, 0.09), { id, ...tap, ...ratings });
}

function randomUnit({ between, chance }, at, id, vmPu) {
  const pMw = between(10, 40);
  const limits = {
    minMw: between(0, 9),
    maxMw: pMw + between(0, 50),
    minMvar: -between(5, 20),
    maxMvar: between(8, 30),
  };
  return unit(at, pMw, { id, vmPu, regulatesVoltage: chance(0.85), ...limits, ...(chance(0.1) && { kind: 'wind' }) });
}

/** A tree with some loops, so that many outages split it. `regulated` adds a compensator and a remote regulator. */
export function randomGrid(seed, { regulated = false } = {}) {
  const random = randomFrom(seed);
  const { between, chance, pick } = random;
  const ids = Array.from({ length: 13 + (seed % 4) }, (_, k) => `N${k}`);
  const branches = ids.slice(1).map((id, k) => randomBranch(random, pick(ids.slice(0, k + 1)), id, `T${k}`));
  for (let k = 0; k < 6; k++) branches.push(randomBranch(random, pick(ids.slice(0, 6)), pick(ids.slice(6)), `M${k}`));

  // A second busbar behind a coupler, which may carry a line of its own, and a third behind a jumper.
  const switches = [{ id: 'coupler', from: 'N1', to: 'N1b' }];
  if (chance(0.5)) branches.push(randomBranch(random, 'N1b', 'N7', 'side'));
  branches.push(line('N2', 'N2b', 0, 0, { id: 'jumper' }));
  const all = [...ids, 'N1b', 'N2b'];

  const generators = [unit('N0', 0, { vmPu: 1.02, minMw: 0, maxMw: 400 })];
  for (const at of ids.filter((_, k) => k > 2 && chance(0.35))) {
    const vmPu = between(1, 1.03);
    for (const name of chance(0.3) ? ['a', 'b'] : ['a']) generators.push(randomUnit(random, at, `G${at}${name}`, vmPu));
  }
  const zip = () => chance(0.2) && { zip: { pCurrent: 0.3, pImpedance: 0.2, qImpedance: 0.5 } };
  const loads = all.filter(() => chance(0.7)).map((at) => load(at, between(5, 25), between(0, 8), { ...zip() }));
  const shunts: object[] = [{ id: 'bank', bus: pick(all), gMw: 0.5, bMvar: 8 }];
  if (regulated) {
    all.push('R', 'S');
    branches.push(line('R', 'N1', 0, 0.1), line('S', 'N2', 0, 0.1));
    generators.push(unit('R', 15, { vmPu: 1.01, regulatedBus: 'N1', maxMw: 30, minMvar: -25, maxMvar: 25 }));
    shunts.push({ id: 'svc', bus: 'S', compensator: { minMvar: -15, maxMvar: 15, vmPu: 1.01, slopePu: 0.03 } });
  }
  return networkOf({
    buses: all.map((id) => bus(id, { reference: id === 'N0', minVmPu: 0.96, maxVmPu: 1.05 })),
    ...{ switches, branches, generators, loads, shunts },
    dcLines: [{ id: 'link', from: 'N3', to: ids.at(-1), pFromMw: 10, pToMw: -9.8, qFromMvar: 2 }],
    flowgates: [{ id: 'gate', terms: [{ branch: 'T0' }, { branch: 'M0', sign: -1 }], maxMw: 50, minMw: -50 }],
  });
}
