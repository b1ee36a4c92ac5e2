// The worked examples of J. Palumbo, M.Eng.Sc. thesis, University of New South Wales, 1969: 33 kV, 100 MVA, 1750 A.
import { runFault } from '.';
import { byId, networkOf } from '../network/network.fixture';
import { circuit, source } from './textbook.fixture';

const BASE_AMPS = 1750;

/** Positive from the first bus to the second, where the current lags by 90°. */
const ampsOf = ({ branches }) =>
  branches.map(({ from }) => -BASE_AMPS * from.phasePu[0] * Math.sin((from.phaseDeg[0] * Math.PI) / 180));

function expectTable(network, bus, kind, level, mva, amps) {
  const result = runFault(network, { prefault: 'flat', at: bus, kind, allBuses: true });
  expect(Math.abs(byId(result.buses)[bus][level] - mva)).toBeLessThan(0.01);
  ampsOf(result.steps[0]).forEach((value, k) => expect(Math.abs(value - amps[k])).toBeLessThan(0.1));
}

describe('Penrith', () => {
  const network = networkOf({
    branches: [
      circuit('1', '2', 0.992),
      circuit('1', '3', 0.552),
      circuit('1', '4', 0.865),
      circuit('2', '3', 0.153),
      circuit('3', '4', 0.23),
    ],
    generators: [source('1', 0.112)],
  });

  it.each([
    ['1', 892.86, [0, 0, 0, 0, 0]],
    ['2', 220.67, [1328.1, 1684.5, 849.2, -2533.6, -849.2]],
    ['3', 256.46, [1089.4, 2259.7, 1139.1, 1089.4, -1139.1]],
    ['4', 214.08, [718.3, 1490.0, 1538.0, 718.3, 2208.3]],
  ])('has a three-phase level at bus %s of %d MVA', (bus, mva, amps) => {
    expectTable(network, bus, 'three-phase', 'threePhaseMva', mva, amps);
  });

  it('feeds a fault on line 1-4 with 0.633 pu once its breaker at bus 1 is open, and then not at all', () => {
    const { steps } = runFault(network, { prefault: 'flat', at: '1-4', alongPct: 0, thenOpen: ['1-4:from', '1-4:to'] });
    const currents = steps.map(({ faults }) => faults[0].current.phasePu[0]);
    expect(currents).toEqual([expect.closeTo(8.9286, 4), expect.closeTo(1 / 1.5795, 4), 0]);
    expect(steps.map(({ opened }) => opened?.end)).toEqual([undefined, 'from', 'to']);
  });

  it('has the impedances of the thesis with that line open', () => {
    const reactances = ['2', '3', '4'].map((at) => {
      const { steps } = runFault(network, { prefault: 'flat', at, thenOpen: ['1-4:from'] });
      return 1 / steps[1].faults[0].current.phasePu[0];
    });
    [0.5241, 0.4844, 0.7145].forEach((x, k) => expect(Math.abs(reactances[k] - x)).toBeLessThan(1e-4));
  });

  it('lists that level among those of all line ends', () => {
    const { lineEnds } = runFault(network, { prefault: 'flat', lineEnds: true });
    expect(lineEnds).toHaveLength(10);
    expect(lineEnds.find(({ id, openEnd }) => id === '1-4' && openEnd === 'from').threePhaseMva).toBeCloseTo(63.31, 2);
  });
});

describe('Guildford', () => {
  const network = networkOf({
    branches: [
      circuit('1', '2', 0.036, 0.142),
      circuit('1', '2', 0.041, 0.164, { id: '1-2 B' }),
      circuit('2', '3', 0.008, 0.033),
      circuit('1', '3', 0.07, 0.289),
      circuit('3', '4', 0.076, 0.314),
      circuit('1', '4', 0.118, 0.486),
    ],
    generators: [source('1', 0.092, 0.0174)],
  });

  it.each([
    ['1', 1489.57, [0, 0, 0, 0, 0, 0]],
    ['2', 1039.96, [7366.4, 6437.8, -4395.1, 3229.4, -1165.7, 1165.7]],
    ['3', 970.79, [5951.1, 5200.9, 11152.1, 4288.7, -1548.1, 1548.1]],
    ['4', 572.12, [2132.4, 1863.6, 3996.0, 1536.7, 5532.7, 4479.5]],
  ])('has a phase-to-earth level at bus %s of %d MVA', (bus, mva, amps) => {
    expectTable(network, bus, 'phase-to-earth', 'phaseToEarthMva', mva, amps);
  });
});
