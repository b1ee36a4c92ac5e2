import { runFlow } from '../../engine/flow';
import { seriesImpedance } from '../../engine/network/admittance';
import { byId } from '../../engine/network/network.fixture';
import { messages, raw, read } from '../cases.fixture';

const branchOf = (transformer, more = {}, version = 33) =>
  read(raw(version, { transformer, ...more })).network.branches[0];
const near = (value) => expect.closeTo(value, 10);

// 50 MVA, 231/115.5 kV between buses of 220 and 110 kV, tapped to 242 kV; Z = 0.006 + j0.008 pu on its own base.
// At rated voltage it draws 30 kW and 0.1 % of its current, so Y = 0.0006 − j0.0008 pu on its own base.
describe('one transformer under every unit code', () => {
  const magnetising = { gPu: 0.0003 / 1.05 ** 2, bPu: -0.0004 / 1.05 ** 2 };
  const windings = {
    1: ['1.1,231,0,0,0,0,0,0,1.155,0.945', '1.05,115.5'],
    2: ['242,231,0,0,0,0,0,0,254.1,207.9', '115.5,115.5'],
    3: [`${242 / 231},231,0,0,0,0,0,0,1.1,0.9`, '1,115.5'],
  };
  const impedances = { 1: '0.012,0.016,50', 2: '0.006,0.008,50', 3: '300000,0.01,50' };
  const losses = { 1: `${magnetising.gPu},${magnetising.bPu}`, 2: '30000,0.001' };
  const codes = [1, 2, 3].flatMap((cw) => [1, 2, 3].flatMap((cz) => [1, 2].map((cm) => [cw, cz, cm])));

  it.each(codes)('CW %d, CZ %d, CM %d', (cw, cz, cm) => {
    expect(branchOf([`1,2,0,'1',${cw},${cz},${cm},${losses[cm]}`, impedances[cz], ...windings[cw]])).toMatchObject({
      sequence: { pairMva: 50, toRatio: near(1.05) },
      ratio: near(242 / 115.5 / 2),
      rPu: near(0.012 * 1.05 ** 2),
      xPu: near(0.016 * 1.05 ** 2),
      fromShunt: { gPu: near(magnetising.gPu), bPu: near(magnetising.bPu) },
      transformer: { tapChanger: { minRatio: near(0.9), maxRatio: near(1.1) } },
    });
  });
});

it('makes winding 1 lead by a positive angle', () => {
  const { network } = read(raw(33, { transformer: ["1,2,0,'1'", '0,0.1', '1,0,10,0,0,0,3,0,30,-30,50,40', '1'] }));
  expect(byId(runFlow(network).buses)['2'].vaDeg).toBeCloseTo(-10, 6);
  expect(network.branches[0].transformer.phaseShifter).toMatchObject({
    minDeg: -30,
    control: { minMw: 40, maxMw: 50 },
  });
});

describe('three windings', () => {
  const three = (status) =>
    read(
      raw(33, {
        transformer: [
          `1,2,3,'a',1,2,1,0,0,2,'T',${status}`,
          '0,0.1,100,0,0.06,50,0,0.045,25,1.01,-2',
          '1.02',
          '1',
          '0.98',
        ],
      }),
    ).network;

  it('become a star whose legs add up to the measured impedances', () => {
    const { buses, branches } = three(1);
    expect(buses[3]).toMatchObject({ id: 'T1-2-3-A', kind: 'star', vmPu: 1.01, vaDeg: -2 });
    expect(branches).toMatchObject([
      { id: '1-2-3-A-W1', from: '1', to: 'T1-2-3-A', xPu: near(0.08), ratio: 1.02, transformer: { group: '1-2-3-A' } },
      { from: '2', xPu: near(0.02) },
      { from: '3', xPu: near(0.1), ratio: 0.98 },
    ]);
  });

  it.each([
    [0, []],
    [2, ['1', '3']],
    [3, ['1', '2']],
    [4, ['2', '3']],
  ])('with status %d leave %j connected', (status, buses) => {
    expect(
      three(status)
        .branches.filter(({ fromClosed }) => fromClosed)
        .map(({ from }) => from),
    ).toEqual(buses);
  });
});

describe('impedance correction', () => {
  it('follows the ratio of winding 1', () => {
    const branch = branchOf(["1,2,0,'1'", '0,0.1', '1.05,0,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,4', '2'], {
      correction: ['4,0.9,0.8,1.1,1.2'],
    });
    expect(seriesImpedance(branch).im).toBeCloseTo(0.1 * 1.1 * 2 ** 2, 12);
  });

  it('follows the angle, with complex factors over several lines', () => {
    const correction = ['4, -30,1,0, -20,1,0, -10,1,0, 0,1,0, 10,1,0, 20,1,0', '30,2,0.4, 0,0,0'];
    const branch = branchOf(
      ["1,2,0,'1'", '0,0.1', `1,0,25${','.repeat(13)}-3,0,0,30,-30,0,0,33,4`, '1'],
      { correction },
      35,
    );
    expect(seriesImpedance(branch)).toMatchObject({ re: near(-0.02), im: near(0.15) });
  });

  it('corrects the impedance between two windings under ZCOD 1', () => {
    const transformer = [
      `1,2,3,'1'${','.repeat(18)}1`,
      '0,0.1,100,0,0.1,100,0,0.1,100',
      `1.1${','.repeat(13)}4`,
      '1',
      '1',
    ];
    const { branches } = read(raw(33, { transformer, correction: ['4,0.9,0.8,1.1,1.2'] })).network;
    expect(branches.map((branch) => seriesImpedance(branch).im)).toEqual([near(0.06), near(0.06), near(0.04)]);
  });
});

describe('vector groups', () => {
  const grouped = (group, angle) =>
    read(raw(33, { transformer: [`1,2,0,'1'${','.repeat(17)}'${group}'`, '0,0.1', `1,0,${angle}`, '1'] }));

  it.each([
    ['Dyn11', 0, 'delta', 'earthed-star', 11],
    ['YNd1', 30, 'earthed-star', 'delta', 0],
    ['dYN1', 0, 'delta', 'earthed-star', 11],
    ['YNa0', 0, 'earthed-star', 'earthed-star', 0],
  ])('%s at %d° counts its shift once', (group, angle, from, to, clock) => {
    const { sequence } = grouped(group, angle).network.branches[0];
    expect(sequence).toEqual({ fromWinding: { connection: from }, toWinding: { connection: to }, clock });
  });

  it('reports a zigzag', () => {
    expect(messages(grouped('Dzn0', 0))).toContain('"Dzn0" is not modelled');
  });
});
