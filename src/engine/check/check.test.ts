import { bus, line, load, networkOf, unit } from '../network/network.fixture';
import { checkNetwork } from '.';

//  G ─ 1 ─── 2 ─ 30 MW
const SOUND = { branches: [line('1', '2', 0.01, 0.1)], generators: [unit('1', 30)], loads: [load('2', 30)] };
const findingsOf = (changes) => checkNetwork(networkOf({ ...SOUND, ...changes }));

const branch = (more) => ({ branches: [line('1', '2', 0.01, 0.1, more)] });
const generator = (more) => ({ generators: [unit('1', 30, more)] });
const secondBus = (more) => ({ buses: [bus('1', { reference: true }), bus('2', more)] });
const taps = { minRatio: 0.9, maxRatio: 1.1, positions: 11 };
const curve = (...points) => ({
  cost: { kind: 'piecewise-linear', points: points.map(([mw, perHour]) => ({ mw, perHour })) },
});

it('finds nothing in a sound model', () => {
  expect(findingsOf({})).toEqual([]);
});

it.each([
  ['blackout', undefined, generator({ closed: false })],
  ['broken-reference', undefined, { loads: [load('9', 1)] }],
  ['unconnected-bus', '3', { buses: [...secondBus({}).buses, bus('3')] }],
  ['dead-island', '3', { branches: [...SOUND.branches, line('3', '4', 0, 0.1)] }],
  ['no-reference', '1', { buses: [bus('1'), bus('2')] }],
  ['idle-reference', '2', secondBus({ reference: true })],
  ['several-references', '1', { ...secondBus({ reference: true }), generators: [unit('1'), unit('2')] }],
  ['short-of-capacity', '1', { generators: [unit('1', 0, { maxMw: 20 })] }],
  ['no-base-voltage', undefined, secondBus({ baseKv: 0 })],
  ['odd-voltage', '2', secondBus({ vmPu: 100 })],
  ['crossed-limits', '2', secondBus({ minVmPu: 1.1, maxVmPu: 0.9 })],
  ['joins-voltage-levels', '1-2', secondBus({ baseKv: 20 })],
  ['no-impedance', '1-2', branch({ rPu: 0, xPu: 0 })],
  ['tiny-impedance', '1-2', branch({ rPu: 0, xPu: 1e-10 })],
  ['huge-impedance', '1-2', branch({ xPu: 4000 })],
  ['negative-resistance', '1-2', branch({ rPu: -0.01 })],
  ['low-emergency-rating', '1-2', branch({ ratingMva: 100, emergencyRatingMva: 90 })],
  ['odd-ratio', '1-2', branch({ ratio: 2 })],
  ['tap-out-of-range', '1-2', branch({ ratio: 1.15, transformer: { tapChanger: taps } })],
  [
    'narrow-band',
    '1-2',
    branch({ transformer: { tapChanger: { ...taps, control: { bus: '2', minVmPu: 1, maxVmPu: 1.01 } } } }),
  ],
  ['open-at-one-end', '2-1', { branches: [...SOUND.branches, line('2', '1', 0, 0.1, { toClosed: false })] }],
  [
    'taps-out-of-step',
    '1-2',
    { branches: ['12', '21'].map(([from, to]) => line(from, to, 0, 0.1, { ratio: 1.05, transformer: {} })) },
  ],
  ['output-out-of-range', 'G1', generator({ minMw: 40 })],
  ['crossed-limits', 'G1', generator({ minMvar: 5, maxMvar: -5 })],
  ['odd-set-point', 'G1', generator({ vmPu: 1.4 })],
  ['rival-set-points', '1', { generators: [unit('1'), unit('2', 0, { regulatedBus: '1', vmPu: 1.03 })] }],
  ['falling-cost', 'G1', generator(curve([0, 0], [10, 200], [20, 300]))],
  ['falling-cost', 'G1', generator({ cost: { kind: 'polynomial', coefficients: [0, 20, -0.1] } })],
  ['unordered-points', 'G1', generator(curve([10, 200], [0, 0]))],
  [
    'shunt-out-of-range',
    'S',
    { shunts: [{ id: 'S', bus: '2', bMvar: 30, switched: { blocks: [{ steps: 2, mvar: 10 }] } }] },
  ],
  ['dc-line-gains', 'D', { dcLines: [{ id: 'D', from: '1', to: '2', pFromMw: 10, pToMw: -12 }] }],
  [
    'unbalanced-interchange',
    undefined,
    {
      areas: [
        { id: 'A', exportMw: 50 },
        { id: 'B', exportMw: -40 },
      ],
    },
  ],
])('finds %s at %s, and nothing else', (code, element, changes) => {
  expect(findingsOf(changes)).toMatchObject([{ code, element }]);
});

it('names the buses that are cut off, and their load', () => {
  const findings = findingsOf({
    branches: [...SOUND.branches, line('3', '4', 0, 0.1)],
    loads: [load('3', 5), load('4', 2.5)],
  });
  expect(findings).toMatchObject([{ message: 'Buses 3, 4 are cut off from every source, with 7.5 MW of load.' }]);
});

it('only warns of crossed limits on a unit that is not running', () => {
  const generators = [unit('1', 30), unit('2', 0, { closed: false, minMw: 5, maxMw: 0 })];
  expect(findingsOf({ generators })).toMatchObject([{ severity: 'warning', code: 'crossed-limits' }]);
});

it('puts errors first', () => {
  const findings = findingsOf({ ...branch({ ratio: 2 }), ...generator({ minMw: 50, maxMw: 40 }) });
  expect(findings.map(({ severity }) => severity)).toEqual(['error', 'warning']);
});
