import { runFault } from '../../../engine/fault';
import { networkSchema } from '../../../engine/network/network';
import { bus, byId, networkOf } from '../../../engine/network/network.fixture';
import { readSequenceData } from './read-sequence';

//  G ─ 1 ─T─ 2 ═══ 3 ─ three windings ─ 4, 5
const branch = (id, from, to, xPu, more = {}) => ({ id, from, to, xPu, ...more });
const leg = (k, from, pairMva) =>
  branch(`3-4-5-1-W${k}`, from, 'T3-4-5-1', 0.05, { transformer: { group: '3-4-5-1' }, sequence: { pairMva } });
const network = networkOf({
  buses: [
    bus('1', { baseKv: 20, reference: true }),
    ...['2', '3', 'T3-4-5-1'].map((id) => bus(id, { baseKv: 200 })),
    bus('4', { baseKv: 100 }),
    bus('5', { baseKv: 10 }),
  ],
  branches: [
    branch('1-2-1', '1', '2', 0.1, { transformer: { ratedMva: 200 } }),
    branch('2-3-1', '2', '3', 0.1),
    branch('3-2-B', '3', '2', 0.1),
    leg(1, '3', 200),
    leg(2, '4', 50),
    leg(3, '5', 50),
  ],
  generators: [{ id: 'G1-1', bus: '1', mvaBase: 200 }],
  loads: [{ id: 'L4-1', bus: '4', pMw: 50 }],
  shunts: [
    { id: 'S3-1', bus: '3', bMvar: 10 },
    { id: 'S4-SW', bus: '4', bMvar: 20, switched: { blocks: [{ steps: 3, mvar: 10 }] } },
  ],
});

const read = (text, onto = network) => readSequenceData({ name: 'case.seq', text }, onto);
const elements = ({ network }) =>
  byId([...network.branches, ...network.generators, ...network.loads, ...network.shunts]);
const near = (rPu, xPu) => ({ rPu: expect.closeTo(rPu, 12), xPu: expect.closeTo(xPu, 12) });

const LINES = `2, 3, '1', 0.03, 0.3, 0.02
2, 3, 'b', 0.03, 0.3, 0.02, 0, -0.5
0 / end of branches
2, 3, '1', 2, 3, 'B', 0.01, 0.1, 0, 1, 0.25, 1
0 / end of mutual impedances`;

const OLDER = `0, 30 / written by hand
1, '1', 0.002, 0.2
0
1, '1', 0.004, 0.22
0
1, '1', 0, 0.08
0
4, 0.4, -0.2
0
5, 0, -2
0
${LINES}
1, 2, 0, '1', 3, 0.01, 0, 0, 0.09
3, 4, 5, '1', 2, 0, 0, 0, 0.04, 0, 0.01, 0, 0.2
0
4, 0.08
0
`;

const newer = (version, transformers = '') => `@!IC, REV
0, ${version}
${version >= 35 ? 'RPTFORMAT, AMPOUT=0\nMOV, ITERATIONS=20\n0 / END OF SYSTEM-WIDE DATA' : ''}
@! I,'ID',ZRPOS,ZXPPDV
1,'1 ',0.002,0.2,0.3,1.8,0.004,0.22,0,0.08,2,10,0
0
4,'1',40,20,1,5,3
0
${LINES}
${
  transformers ||
  `1,2,0,'1',2,3,13,0,0,0,0.18,4,0,0,0,0,0
3,4,5,'1',2,3,12,0,20,0,0.1,0,0,0,0.105,0,0,0,0.12,0,0`
}
0
4,${version >= 35 ? "'1'," : ''}8
0
3,'1',0,6
0
0
${version >= 35 ? "0\n1,'1',1,'P','N',1.1\n0" : ''}
Q
`;

describe.each([
  [30, OLDER],
  [33, newer(33)],
  [35, newer(35)],
])('version %i', (_, text) => {
  const result = read(text);
  const all = elements(result);

  it('gives a valid model, and leaves the case as it was', () => {
    expect(() => networkSchema.parse(result.network)).not.toThrow();
    expect(network.generators[0].sequence).toBeUndefined();
  });

  it('reads a machine, a load and a switched shunt', () => {
    expect(all['G1-1'].sequence).toMatchObject({
      positive: near(0.002, 0.2),
      negative: near(0.004, 0.22),
      zero: near(0, 0.08),
    });
    expect(all['L4-1'].sequence.negative).toEqual({ gMw: 40, bMvar: -20 });
    expect(all['S4-SW'].sequence.zeroStepMvar).toEqual([8]);
  });

  it('turns a line round to the way that the case has it, with its coupling', () => {
    expect(all['3-2-B'].sequence).toEqual({ zero: near(0.03, 0.3), zeroBPu: 0.02, zeroToShunt: { gPu: 0, bPu: -0.5 } });
    expect(result.network.mutualCouplings).toEqual([
      { first: '2-3-1', second: '3-2-B', rPu: -0.01, xPu: -0.1, secondSpan: { start: 0, end: 0.75 } },
    ]);
    expect(read(text, result.network).network.mutualCouplings).toHaveLength(1);
  });

  it('puts the neutral of a delta-star transformer on its star, on the system base', () => {
    expect(all['1-2-1'].sequence).toEqual({
      zero: near(0, 0.09),
      fromWinding: { connection: 'delta' },
      toWinding: { connection: 'earthed-star', earthing: near(0.01, 0) },
    });
  });

  it('gives three windings their legs', () => {
    const legs = [1, 2, 3].map((k) => all[`3-4-5-1-W${k}`].sequence);
    expect(legs.map(({ zero }) => zero)).toEqual([near(0, 0.04), near(0, 0.01), near(0, 0.2)]);
    expect(legs.map(({ fromWinding }) => fromWinding.connection)).toEqual(['earthed-star', 'earthed-star', 'delta']);
  });
});

it('reads earthing in ohms, and the rest that only newer files have', () => {
  const all = elements(read(newer(35)));
  expect(all['G1-1'].sequence).toMatchObject({ earthing: near(5, 0), currentLimitPu: 1.1 });
  expect(all['3-4-5-1-W1'].sequence.fromWinding.earthing).toEqual(near(0, 0.05));
  expect(all['L4-1'].sequence).toMatchObject({ zeroGMw: 5, zeroBMvar: -3 });
  expect(all['S3-1'].sequence.zeroBMvar).toBe(6);
});

it("earths a delta winding's bus through an older file's zero-sequence load", () => {
  const { buses } = runFault(read(OLDER).network, { prefault: 'flat' });
  expect(byId(buses)['5'].zero).toEqual(near(0, 0.5));
});

it('earths a delta side through an earthing transformer', () => {
  const { network } = read(`0,33\n0\n0\n0\n0\n1,2,0,'1',1,1,7,0,0.2,0,0.09\n0\nQ`);
  expect(network.branches[0].sequence.zeroFromShunt.bPu).toBeCloseTo(-1 / 0.6, 12);
});

it('takes a zero-sequence impedance of 0 for an unearthed machine', () => {
  const { network } = read(`0,33\n1,'1',0,0.2,0.3,1.8,0,0.2,0,0\nQ`);
  expect(network.generators[0].sequence.earthing).toBeUndefined();
});

it('says which records it has left out', () => {
  const { notes } = read(newer(33, "1,2,0,'1',1,1,20\n1,9,0,'1',1,1,2"));
  expect(notes).toEqual([
    { message: expect.stringContaining('Connection code 20'), line: 14 },
    { message: expect.stringContaining('the case does not have'), line: 15 },
  ]);
});

it.each([
  ['', /the file is empty/],
  ['0, 100.0, 33, 0, 1, 60\n', /line 1: this is no PSS\/E sequence file/],
  ["0, 33\n1,'1',0,abc\n", /line 2: field 4 \(ZXPPDV\) must be a number, not "abc"/],
  ["0, 33\n1,'1',0,0.2\n0\n0\n2,3,'1',0,0.3\n", /ends within the branch data/],
  ["0, 33\n77,'1',0,0.2\nQ\n", /line 2: no record names equipment of this case/],
  ["0, 33\n0\n0\n0\n2,3,'1',3,2,'1',0,0.1\nQ\n", /line 5: a line is coupled with itself/],
])('refuses %j', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it('doubts the unit of a shunt whose zero sequence is a hundredth of its positive one', () => {
  const doubts = (text) => read(text).notes.filter(({ message }) => message.includes('in per unit or in Mvar'));
  expect(doubts(newer(33))).toEqual([]);
  expect(doubts(newer(33).replace("3,'1',0,6", "3,'1',0,0.1"))).toHaveLength(1);
});
