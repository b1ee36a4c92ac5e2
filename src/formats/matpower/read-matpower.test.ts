import { byId } from '../../engine/network/network.fixture';
import { faultOf, MATPOWER, messages, read } from '../cases.fixture';

const after = (statements) => read(`${MATPOWER}define_constants;\n${statements}\n`);
const edited = (from, to) => read(MATPOWER.replace(from, to));

it('reads buses, units, branches, costs and names', () => {
  const { network, notes } = read(MATPOWER);
  expect(notes).toEqual([]);
  expect(network.buses.map(({ name }) => name)).toEqual(['Brück', "O'Neil % Co", 'Mill']);
  expect(network.loads).toEqual([{ id: 'L2-1', bus: '2', closed: true, pMw: 40, qMvar: 10 }]);
  expect(network.shunts).toEqual([{ id: 'S2-1', bus: '2', closed: true, gMw: 0, bMvar: 5 }]);
  expect(network.generators).toMatchObject([
    { id: 'G1-1', maxMvar: undefined, mvaBase: undefined, cost: { coefficients: [100, 15, 0.02] } },
    {
      id: 'G3-1',
      minMvar: -10,
      mvaBase: 25,
      cost: {
        points: [
          { mw: 5, perHour: 100 },
          { mw: 20, perHour: 550 },
        ],
      },
    },
  ]);
  expect(byId(network.branches)).toMatchObject({
    '1-2-1': { ratio: 1, ratingMva: 80, shortTimeRatingMva: undefined, transformer: undefined },
    '3-2-1': { shiftDeg: 2, transformer: {} },
  });
});

it('counts parallel rows whether in service or not', () => {
  const { branches } = after('mpc.branch = [1 2 0 1 0 0 0 0 0 0 0; mpc.branch];').network;
  expect(branches.slice(0, 2)).toMatchObject([
    { id: '1-2-1', fromClosed: false },
    { id: '1-2-2', fromClosed: true },
  ]);
});

it('moves a reference with no running unit to the first PV bus that has one, however small', () => {
  const { network, notes } = after(`mpc.bus(2, BUS_TYPE) = PV; mpc.gencost = [];
    mpc.gen = [mpc.gen; mpc.gen(2, :)]; mpc.gen(3, [GEN_BUS PMAX]) = [2 1]; mpc.gen(1, GEN_STATUS) = 0;`);
  expect(network.buses.map(({ reference }) => reference)).toEqual([false, true, false]);
  expect(notes).toEqual([{ message: expect.stringMatching(/reference bus 1, so bus 2 takes its place/) }]);
});

it('lets a unit on a PQ bus inject, and takes out what ends on an isolated bus', () => {
  expect(after('mpc.bus(3, BUS_TYPE) = PQ;').network.generators[1].regulatesVoltage).toBe(false);
  expect(after('mpc.bus(3, BUS_TYPE) = NONE;').network.branches.map(({ fromClosed }) => fromClosed)).toEqual([
    true,
    false,
    false,
  ]);
});

it('converts ohms and kVA as the file says', () => {
  const { network } = read(`${MATPOWER}
    [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, ...
       BUS_AREA, VM, VA, BASE_KV] = idx_bus;
    [F_BUS, T_BUS, BR_R, BR_X, BR_B, RATE_A, RATE_B, RATE_C, TAP, SHIFT, BR_STATUS, PF] = idx_brch;
    volts = mpc.bus(1, BASE_KV) * 1e3;  % 121 ohms to the unit
    mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / (mpc.baseMVA * 1e6));
    pf = 0.8;
    mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf)) / 1e3;
    mpc.bus(:, GS) = PF;`);
  expect(network.branches[0].xPu).toBeCloseTo(0.1 / 121, 15);
  expect(network.loads[0].qMvar).toBeCloseTo(0.024, 15);
  expect(network.shunts[0].gMw).toBe(14);
});

it.each([
  ['[50/4 -2]', [12.5, -2]],
  ['[1 - 2, 3]', [-1, 3]],
  ['[1-2 +3]', [-1, 3]],
  ['[-2^2 2^-1]', [-4, 0.5]],
  ['[12/sqrt(4) (1 + 2)*3]', [6, 9]],
  ['[1d1 .5E+1]', [10, 5]],
  ['[1. ... more\n 2]', [1, 2]],
  ["[3; 4]'", [3, 4]],
  ['[2 3].^2 ./ [2 3]', [2, 3]],
  ['1:2', [1, 2]],
  ['[mpc.bus(end, 1) size(mpc.gen, 1)]', [3, 2]],
  ['[0.1 0.30000000000000004]', [0.1, 0.30000000000000004]],
])('evaluates %j as MATLAB does', (expression, [pMw, qMvar]) => {
  expect(after(`mpc.bus(2, PD:QD) = ${expression};`).network.loads[0]).toMatchObject({ pMw, qMvar });
});

it('follows conditions, masks, deletions, block comments and return', () => {
  const { network } = after(`fixed = 0;
    if fixed, mpc.baseMVA = 1; elseif ~fixed
      k = find(isinf(mpc.gen(:, QMAX)) & mpc.gen(:, PMAX) > 100);
      mpc.gen(k, QMAX) = 70;
    else mpc.baseMVA = 2; end
    mpc.branch(mpc.branch(:, SHIFT) ~= 0, :) = [];
    %{
    mpc.baseMVA = 3;
    %}
    return;
    mpc.baseMVA = 4;`);
  expect([network.baseMva, network.generators[0].maxMvar, network.branches.length]).toEqual([100, 70, 2]);
});

it('reads version 1, which returns each table by itself', () => {
  const text = MATPOWER.replace('function mpc', 'function [baseMVA, bus, gen, branch, areas, gencost]').replaceAll(
    'mpc.',
    '',
  );
  expect(read(text).network.branches).toEqual(read(MATPOWER).network.branches);
});

it('reads the kinds of units, and a DC line with its losses', () => {
  const { network } = after(`mpc.genfuel = {'nuclear'; 'ng'}; mpc.gentype = {'ST'; 'ST'};
    mpc.dcline = [1 2 1 50 0 -5 -7 1 1 0 99 -9 9 -9 9 1 0.02];`);
  expect(network.generators.map(({ kind }) => kind)).toEqual(['nuclear', 'steam']);
  expect(network.dcLines).toMatchObject([{ id: 'DC1-2-1', pFromMw: 50, qFromMvar: 5, pToMw: -48, qToMvar: 7 }]);
});

it('reports what is not modelled', () => {
  const result = after(
    'mpc.reserves.req = 5;\nmpc.branch(1, ANGMAX) = 30; mpc.gencost(1, STARTUP) = 9; mpc.gen(2, PC2) = 4;',
  );
  expect(result.notes).toContainEqual({ message: 'mpc.reserves.req is not modelled.', line: 24 });
  expect(messages(result)).toMatch(/capability curves[^]*angle across[^]*Start-up/);
});

it.each(
  [
    ['system("ls");', 'line 24: Tieline does not understand the statement that begins "system"'],
    ['for k = 1:3\nend', 'line 24: Tieline does not understand the statement that begins "for"'],
    ['mpc = scale_load(2, mpc);', 'line 24: "scale_load" is not a number, a variable or a function'],
    ['mpc.bus = mpc.bus * mpc.bus;', 'no matrix algebra'],
    ['x = mpc.bus(4, 1);', 'outside the table, which is 3 by 13'],
    ['x = zeros(1e9, 1e9);', "Tieline's limit"],
    ['x = 1:1e12;', "Tieline's limit"],
    [`x = ${'('.repeat(500)}1${')'.repeat(500)};`, 'too deeply nested'],
    ['mpc.bus(2, VM) = sqrt(-1);', 'line 6: column 8 of the bus table must be a finite number'],
  ].map(([statement, cause]) => ({ statement, cause })),
)('refuses a statement with "$cause"', ({ statement, cause }) => {
  expect(faultOf(() => after(statement))).toContain(cause);
});

it.each([
  ['2 1 40 10', '2 1 40', 'line 6: this row has 12 numbers, but those above it have 13'],
  ['2 1 40 10', '1 1 40 10', 'line 6: bus 1 is listed twice'],
  ['2 1 40 10', '2 1 4O 10', 'line 6: expected a blank'],
  ['2 1 40 10', '2 1 4.0.1 10', 'line 6: expected a blank'],
  ['3 2 0    0.3', '3 9 0    0.3', 'line 16: bus 9 is not in the bus table'],
  [/0\.98[^]*/, '', 'line 13: the file ends before this table is closed'],
  [/mpc.branch[^]*/, '', 'never sets mpc.branch'],
])('places the damage of %s to %j', (from, to, cause) => {
  expect(faultOf(() => edited(from, to))).toContain(cause);
});
