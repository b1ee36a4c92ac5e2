import { CDF, faultOf, read } from '../cases.fixture';

it('reads buses, with their loads, shunts and units', () => {
  const { network, notes } = read(CDF);
  expect(network).toMatchObject({
    name: 'Three buses',
    baseMva: 100,
    buses: [
      { id: '1', name: 'Brück     HV', reference: true, vmPu: 1.02, baseKv: 110 },
      { id: '2', vaDeg: -1.5, minVmPu: 0.95, maxVmPu: 1.05 },
      { id: '3', area: '2', minVmPu: undefined },
    ],
    loads: [{ id: 'L2-1', pMw: 40, qMvar: 10 }],
    shunts: [{ id: 'S2-1', bMvar: 5 }],
    generators: [
      { id: 'G1-1', vmPu: 1.02 },
      { id: 'G2-1', pMw: 2, qMvar: 1, regulatesVoltage: false },
      { id: 'G3-1', vmPu: 1.005, minMvar: -10, maxMvar: 10, regulatedBus: '2' },
    ],
    areas: [{ id: '2', name: 'Mill area', slackBus: '3', exportMw: 15, toleranceMw: 1 }, { id: '1' }],
  });
  expect(notes).toEqual([{ message: 'The names of loss zones are not modelled.', line: 14 }]);
});

it('reads lines, taps and phase shifters, also where two fields run together', () => {
  const control = { bus: '3', minVmPu: 0.99, maxVmPu: 1.02 };
  expect(read(CDF).network.branches).toMatchObject([
    { id: '1-2-1', rPu: 0.01, xPu: 0.1, bPu: 0.02, ratingMva: 80, emergencyRatingMva: 90, transformer: undefined },
    { id: '1-2-2' },
    { ratio: 0.98, transformer: { tapChanger: { minRatio: 0.9, maxRatio: 1.1, positions: 17, control } } },
    { shiftDeg: 2, transformer: { phaseShifter: { minDeg: -20, positions: 21, control: { minMw: 5, maxMw: 8 } } } },
  ]);
});

it('reads cards that stray from their columns, or leave fields empty', () => {
  const strayed = CDF.replace('  0.01      0.1   ', ' 0.01 0.1').replace(
    '   110.0 1.0200     0.0     0.0  0.0     0.0       0',
    '   110.0',
  );
  expect(read(strayed).network).toEqual(read(CDF).network);
});

it.each([
  ['40.0', '4o.0', 'line 4: the load MW must be a number, not "4o.0"'],
  ['   3    2', '   3    7', 'line 11: bus 7 is not in the bus data'],
  ['-999\n', '', 'line 6: the bus data has not been ended'],
  [/-999\nLOSS[^]*/, '', 'line 7: the file ends within the branch data'],
  [' 100.0 ', '       ', 'line 1: columns 32 to 37 must hold the MVA base'],
])('places the damage of %j to %j', (from, to, cause) => {
  expect(faultOf(() => read(CDF.replace(from, to)))).toContain(cause);
});
