// The IEEE 4-node feeder:  source ─ 1 ──line── 2 ─ 12.47/4.16 kV ─ 3 ──line── 4 ─ load
import { byId } from '../network/network.fixture';
import { runThreePhase } from '.';
import { phasor, voltagesOf } from './circuits.fixture';

const [FOOT, MILE] = [0.3048, 1.609344];
const symmetric = (aa, bb, cc, ab, bc, ac) =>
  [
    [aa, ab, ac],
    [ab, bb, bc],
    [ac, bc, cc],
  ].map((row) => row.map((ohms) => ohms / MILE));
const LINE_TYPES = {
  star: {
    kind: 'matrices',
    rOhmPerKm: symmetric(0.4576, 0.4666, 0.4615, 0.1559, 0.158, 0.1535),
    xOhmPerKm: symmetric(1.078, 1.0482, 1.0651, 0.5017, 0.4236, 0.3849),
  },
  delta: {
    kind: 'matrices',
    rOhmPerKm: symmetric(0.4013, 0.4013, 0.4013, 0.0953, 0.0953, 0.0953),
    xOhmPerKm: symmetric(1.4133, 1.4133, 1.4133, 0.8515, 0.7802, 0.7266),
  },
};
const BALANCED = { pMw: 5.4, qMvar: 2.61534 };
const UNBALANCED = { pMw: [1.275, 1.8, 2.375], qMvar: [0.79017, 0.87178, 0.78062] };

function solveFeeder(high, low, load, transformer = {}) {
  const line = (from, to, connection, feet) => {
    return {
      id: `${from}-${to}`,
      from,
      to,
      type: connection === 'delta' ? 'delta' : 'star',
      lengthKm: (feet * FOOT) / 1000,
    };
  };
  const windings = { fromWinding: { connection: high }, toWinding: { connection: low } };
  const circuit = {
    lineTypes: LINE_TYPES,
    buses: [12.47, 12.47, 4.16, 4.16].map((baseKv, k) => ({ id: `${k + 1}`, baseKv })),
    sources: [{ id: 'S', bus: '1' }],
    lines: [line('1', '2', high, 2000), line('3', '4', low, 2500)],
    transformers: [{ id: 'T', from: '2', to: '3', ratedMva: 6, rPu: 0.01, xPu: 0.06, ...windings, ...transformer }],
    loads: [{ id: 'L', bus: '4', connection: low, ...load }],
  };
  const result = runThreePhase(undefined, { circuit });
  return { buses: byId(result.buses), elements: byId(result.elements) };
}

function expectPhasors(found, published, within, withinDeg = 0.15) {
  published.forEach(([magnitude, degrees], k) => {
    expect(Math.abs(found[k].abs - magnitude)).toBeLessThan(within);
    expect(Math.abs(found[k].over(phasor(1, degrees)).arg) * (180 / Math.PI)).toBeLessThan(withinDeg);
  });
}

const volts = (bus, factor = 1) =>
  voltagesOf(bus).map((voltage) => voltage.scaled((factor * 1000 * bus.baseKv) / Math.sqrt(3)));
const lineVolts = (bus) => volts(bus).map((voltage, k, all) => voltage.minus(all[(k + 1) % 3]));
const peakAmperes = ({ wires }) => wires.map(({ currentA, angleDeg }) => phasor(Math.SQRT2 * currentA, angleDeg));

it('gives 1917.6, 2061.3 and 1980.9 V at node 4, between earthed stars', () => {
  const { buses } = solveFeeder('earthed-star', 'earthed-star', BALANCED);
  expectPhasors(
    volts(buses[4]),
    [
      [1917.6, -9.07],
      [2061.3, -128.32],
      [1980.9, 110.86],
    ],
    0.3,
    0.02,
  );
});

it("gives de Moura's peak values, for a load of constant impedance and twice the leakage", () => {
  const load = { ...BALANCED, zip: { pImpedance: 1, qImpedance: 1 } };
  const { buses, elements } = solveFeeder('earthed-star', 'earthed-star', load, { rPu: 0.02, xPu: 0.12 });
  expectPhasors(
    peakAmperes(elements['1-2'].terminals[0]),
    [
      [328.5, -33.9],
      [336.14, -154.4],
      [332.8, 85.1],
    ],
    0.12,
  );
  expectPhasors(
    volts(buses[3], Math.SQRT2),
    [
      [3141.8, -4.8],
      [3140.5, -124.9],
      [3137.8, 115.1],
    ],
    0.3,
  );
  expectPhasors(
    volts(buses[4], Math.SQRT2),
    [
      [2839.9, -8.11],
      [2906, -128.5],
      [2877, 110.9],
    ],
    0.5,
  );
  const [terminal] = elements.L.terminals;
  expectPhasors(
    peakAmperes(terminal),
    [
      [984.7, -33.9],
      [1007.6, -154.3],
      [997.5, 85],
    ],
    0.2,
  );
  [1.2584, 1.3177, 1.2915].forEach((pMw, k) => expect(terminal.wires[k].pMw).toBeCloseTo(pMw, 3));
});

// The IEEE working group's solutions (Kersting, 2001), in volts: line voltages behind a delta.
it.each([
  [
    'earthed-star',
    'earthed-star',
    UNBALANCED,
    [
      [2175, -4.1],
      [1930, -126.8],
      [1833, 102.8],
    ],
  ],
  [
    'delta',
    'earthed-star',
    BALANCED,
    [
      [1920, -39.1],
      [2054, -158.3],
      [1986, 80.9],
    ],
  ],
  [
    'delta',
    'earthed-star',
    UNBALANCED,
    [
      [2157, -34.2],
      [1936, -157],
      [1849, 73.4],
    ],
  ],
  [
    'earthed-star',
    'delta',
    BALANCED,
    [
      [3437, -7.8],
      [3497, -129.3],
      [3388, 110.6],
    ],
  ],
  [
    'star',
    'delta',
    BALANCED,
    [
      [3437, -7.8],
      [3497, -129.3],
      [3388, 110.6],
    ],
  ],
  [
    'delta',
    'delta',
    BALANCED,
    [
      [3442, 22.3],
      [3497, -99.4],
      [3384, 140.7],
    ],
  ],
])('gives the published voltages of node 4 for %s to %s (%#)', (high, low, load, published) => {
  const { buses } = solveFeeder(high, low, load);
  expectPhasors((low === 'delta' ? lineVolts : volts)(buses[4]), published, 1.5);
});

it('gives the published voltages behind two units in open star and open delta', () => {
  const { buses } = solveFeeder('earthed-star', 'delta', { pMw: 3.6, qMvar: 1.74356 }, { units: 'ab', ratedMva: 4 });
  expectPhasors(
    lineVolts(buses[4]),
    [
      [3384, -3.5],
      [3804, -130.2],
      [3246, 106.5],
    ],
    1.5,
  );
});
