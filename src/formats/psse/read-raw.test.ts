import { runFlow } from '../../engine/flow';
import { applyActions } from '../../engine/network/actions';
import { loadAt } from '../../engine/network/demand';
import { byId } from '../../engine/network/network.fixture';
import { faultOf, FULL_RAW, messages, raw, read } from '../cases.fixture';
import { splitFields } from './records';

const networkIn = (version, sections) => read(raw(version, sections)).network;

it.each([
  ["1,'A, B/C ' , 2 / note", ['1', 'A, B/C', '2']],
  ['1  "A"\t2,,4', ['1', 'A', '2', '', '4']],
  [",'ST JOHN'S',''", ['', "ST JOHN'S", '']],
])('splits %j', (line, fields) => {
  expect(splitFields(line, { file: 'a' }).fields).toEqual(fields);
});

describe('one grid in the layout of each version', () => {
  const twelve = '80,90,95,0,0,0,0,0,0,0,0,0';
  const v31 = {
    bus: ["1,'A',220,3,1,1,1,1.02,0", "2,'B',220,1,4,5,1,0.99,-3", "3,'C',20,2,1,1,1,1,0"],
    fixedShunt: ["2,'1',1,0.5,7"],
    generator: ["1,'1'", "3,'g',15,2,10,-9,1.01,2,25,0,0.2,0,0,1,0,60,20,5"],
    branch: ["1,-2,'1',0.01,0.1,0.02,80,90,95,0,0.03,0,0,0"],
    transformer: ["2,3,0,'1'", '0,0.2', '1.05,0,0,80,90,95,1,3,1.2,0.8,1.02,0.99,17', '1'],
    switchedShunt: ["2,1,1.03,0.98,3,100,'',5,2,5,1,-8"],
  };
  const v30 = {
    ...v31,
    bus: ["1,'A',220,3,0,0,1,1,1.02,0,1", "2,'B',220,1,0.5,7,4,5,0.99,-3,1", "3,'C',20,2,0,0,1,1,1,0,1"],
    oldSwitchedShunt: v31.switchedShunt,
  };
  const v32 = { ...v31, switchedShunt: ["2,1,0,1,1.03,0.98,3,100,'',5,2,5,1,-8"] };
  const v34 = {
    ...v32,
    branch: [`1,-2,'1',0.01,0.1,0.02,'',${twelve},0,0.03,0,0,0`],
    transformer: ["2,3,0,'1'", '0,0.2', `1.05,0,0,${twelve},1,3,1.2,0.8,1.02,0.99,17`, '1'],
  };
  const v35 = {
    ...v34,
    generator: ["1,'1'", "3,'g',15,2,10,-9,1.01,2,0,25,0,0.2,0,0,1,0,60,20,5"],
    transformer: ["2,3,0,'1'", '0,0.2', `1.05,0,0,${twelve},1,3,0,1.2,0.8,1.02,0.99,17`, '1'],
    switchedShunt: ["2,'1',1,0,1,1.03,0.98,3,0,100,'',5,1,2,5,1,1,-8"],
  };

  it.each([
    [30, v30],
    [31, v31],
    [32, v32],
    [33, v32],
    [34, v34],
    [35, v35],
  ])('reads version %d', (version, sections) => {
    const { buses, shunts, generators, branches, frequencyHz } = networkIn(version, sections);
    expect(frequencyHz).toBe(50);
    expect(buses[1]).toMatchObject({ id: '2', area: '4', zone: '5', vmPu: 0.99, vaDeg: -3 });
    const blocks = [
      { steps: 2, mvar: 5 },
      { steps: 1, mvar: -8 },
    ];
    expect(shunts).toMatchObject([
      { id: 'S2-1', gMw: 0.5, bMvar: 7 },
      { id: version < 35 ? 'S2-SW' : 'S2-SW1', bMvar: 5, switched: { blocks, control: { bus: '3', minVmPu: 0.98 } } },
    ]);
    expect(generators[1]).toMatchObject({
      ...{ id: 'G3-G', closed: false, regulatedBus: '2', reactiveShare: 60 },
      ...{ mvaBase: 25, maxMw: 20, minMw: 5, sourceImpedance: { xPu: 0.2 } },
    });
    const tapChanger = { minRatio: 0.8, maxRatio: 1.2, positions: 17, control: { bus: '3', maxVmPu: 1.02 } };
    expect(branches).toMatchObject([
      { id: '1-2-1', fromClosed: false, shortTimeRatingMva: 95, fromShunt: { bPu: 0.03 } },
      { id: '2-3-1', ratio: 1.05, ratingMva: 80, transformer: { tapChanger } },
    ]);
  });

  it('finds version 30 in a comment, or from the shape of its buses', () => {
    const headed = (header) => read(raw(30, v30).replace(/.*/, header)).network.buses;
    expect(headed('0, 100.0 / PSS/E-30.0')).toEqual(networkIn(30, v30).buses);
    expect(headed('0 100.0')).toEqual(networkIn(30, v30).buses);
  });
});

it('draws PL + IP·V + YP·V², and QL + IQ·V − YQ·V²', () => {
  const [load] = networkIn(33, { load: ["2,'1',1,1,1,10,4,20,2,30,-6"] }).loads;
  expect(loadAt(load, 0.9).re).toBeCloseTo(10 + 18 + 24.3, 12);
  expect(loadAt(load, 0.9).im).toBeCloseTo(4 + 1.8 + 4.86, 12);
});

it('gives a wind machine its reactive power from its power factor', () => {
  const wind = (mode) => networkIn(33, { generator: [`3,'1',40,0${','.repeat(23)}${mode},0.8`] }).generators[0];
  expect(wind(2)).toMatchObject({ kind: 'wind', regulatesVoltage: true, minMvar: expect.closeTo(-30, 9) });
  expect(wind(3)).toMatchObject({ regulatesVoltage: false, qMvar: expect.closeTo(30, 9) });
});

it('holds a swing bus that has no running unit, and says so', () => {
  const result = read(raw(33, { bus: ["1,'A',220,3,1,1,1,1.04"], generator: [] }));
  expect(result.network.generators).toMatchObject([{ id: 'G1-SWING', kind: 'equivalent', vmPu: 1.04 }]);
  expect(messages(result)).toContain('G1-SWING was added');
});

it('makes compensators of continuous shunts and of STATCOMs', () => {
  const { shunts } = networkIn(33, {
    switchedShunt: ["2,2,0,1,1.03,1.01,0,100,'',0,2,15,1,-20"],
    facts: ["'S',3,0,1,0,0,0.99,40"],
  });
  expect(shunts.map(({ compensator }) => compensator)).toMatchObject([
    { minMvar: -20, maxMvar: 30, vmPu: expect.closeTo(1.02, 12) },
    { minMvar: -40, maxMvar: 40, vmPu: 0.99 },
  ]);
});

it('keeps both records of a repeated identifier', () => {
  const result = read(raw(33, { load: ["2,'1',1,1,1,10", "2,'1 ',1,1,1,20"] }));
  expect(result.network.loads.map(({ id }) => id)).toEqual(['L2-1', 'L2-1~9']);
  expect(result.notes).toMatchObject([{ line: 9 }]);
});

it('steps over what it does not model, and reports it', () => {
  const result = read(
    raw(33, {
      multiTerminal: ["'MT',1,1,1", '1,2', '1,0', '1,2'],
      gne: ["'G','MODEL',1,2,1,0,0", '0,1,2', '0'],
      induction: ["2,'1'"],
    }),
  );
  expect(messages(result)).toMatch(/^Multi-terminal[^\n]*flows.\nGNE[^\n]*flows.\nInduction[^\n]*flows.$/);
});

describe('node-breaker substations', () => {
  const { network } = read(FULL_RAW);

  it('puts equipment on its nodes, and gives a busbar the id of the bus', () => {
    expect(network.substations).toEqual([{ id: '7', name: 'WEIR', position: { x: -1.25, y: 51.5 } }]);
    expect(network.switches).toMatchObject([
      { id: 'SW7-1-2-1', kind: 'breaker', from: '2', to: '2N2' },
      { from: '2', to: '2N3' },
      { kind: 'disconnector', from: '2N2', to: '2N4' },
    ]);
    expect([network.loads[0].bus, byId(network.branches)['2-3-1'].from]).toEqual(['2N3', '2N4']);
  });

  it('reports a terminal that matches no equipment', () => {
    expect(messages(read(FULL_RAW))).not.toContain('A terminal');
    expect(messages(read(FULL_RAW.replace("'L','1'", "'L','9'")))).toContain('A terminal in a substation matches no');
  });

  it('loses the load when its breaker opens', () => {
    const voltage = (actions) => byId(runFlow(applyActions(network, actions)).buses)['2N3'].vmPu;
    expect(voltage([])).toBeGreaterThan(0.9);
    expect(voltage([{ type: 'open', element: 'SW7-1-3-1' }])).toBe(0);
  });
});

it('takes a file that ends early at Q, and warns of one that just stops', () => {
  expect(read(raw(33).replace(/0 \/ end of generator[^]*/, 'Q')).network.generators).toHaveLength(1);
  expect(messages(read(raw(33).replace(/0 \/ end of zone[^]*/, '')))).toContain('ends before the zone data');
});

it.each([
  [/0 \/ end of generator[^]*/, '', 'line 10: the file ends within the generator data'],
  ["'1',50", "'1',5O", 'line 10: field 3 (PG) must be a number, not "5O"'],
  ["1,'1',50", "9,'1',50", 'line 10: bus 9 is not in the bus data'],
  ["'WEIR'", "'WEIR", 'line 5: a quote is opened and never closed'],
  ["3,'MILL'", "2,'MILL'", 'line 6: bus 2 is listed twice'],
  [', 33,', ', 36,', 'line 1: Tieline reads RAW versions 30 to 35, and this is 36'],
  [/^0/, '1', 'line 1: the file holds changes to another case'],
])('places the damage of %s to %j', (from, to, cause) => {
  expect(faultOf(() => read(raw(33).replace(from, to)))).toContain(cause);
});
