import { built } from './measure.mjs';

const { solveNetwork } = built('engine/flow');

/** How many places tie each copy to the next. */
const TIES = 5;

/**
 * Copies of a network in a chain, with one reference. Each other copy's reference unit is given its solved output,
 * so the ties carry next to nothing and the joined case takes as many iterations as one copy.
 */
export function joinedCopies(network, copies) {
  const { generators } = solveNetwork(network, { controls: [] });
  const each = (make) => Array.from({ length: copies }, (_, copy) => make((id) => `${copy}/${id}`, copy)).flat();
  const atBus = (elements) => each((name) => elements.map((e) => ({ ...e, id: name(e.id), bus: name(e.bus) })));
  const tieBuses = Array.from(
    { length: TIES },
    (_, k) => network.buses[Math.floor((k * network.buses.length) / TIES)].id,
  );
  const tie = { fromClosed: true, toClosed: true, rPu: 0.001, xPu: 0.01, bPu: 0, ratio: 1, shiftDeg: 0 };
  return {
    ...network,
    buses: each((name, copy) =>
      network.buses.map((b) => ({ ...b, id: name(b.id), reference: b.reference && copy === 0 })),
    ),
    branches: each((name, copy) => [
      ...network.branches.map((b) => ({ ...b, id: name(b.id), from: name(b.from), to: name(b.to) })),
      ...(copy === 0
        ? []
        : tieBuses.map((bus) => ({ ...tie, id: name(`tie-${bus}`), from: `${copy - 1}/${bus}`, to: name(bus) }))),
    ]),
    generators: atBus(generators),
    loads: atBus(network.loads),
    shunts: atBus(network.shunts),
  };
}
