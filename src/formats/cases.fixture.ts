// Small case files, made up for the tests.
import { InputError } from '../engine/errors';
import { readCase } from './read-case';

export const read = (text, name = 'case') => readCase({ name, text });
export const messages = ({ notes }) => notes.map(({ message }) => message).join('\n');

/** The message of the InputError that some work throws. */
export function faultOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('nothing was refused');
}

//  G ─ 1 ───── 2 ─ 40 MW
//      └──8── 3 ─┘
export const MATPOWER = `function mpc = brook
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0  0  0 0 1 1.02 0 110 1 1.1 0.9;
  2 1 40 10 0 5 1 1    0 110 1 1.1 0.9;
  3 2 0  0  0 0 2 1    0 20  1 1.1 0.9;
];
mpc.gen = [
  1 0  0 Inf -Inf 1.02 0  1 200 0;
  3 15 0 10  -10  1.01 25 1 20  5;
];
mpc.branch = [
  1 2 0.01 0.1 0.02 80 90 0 0    0 1;
  1 3 0    0.2 0    0  0  0 0.98 0 1;
  3 2 0    0.3 0    30 0  0 1    2 1;
];
mpc.gencost = [
  2 0 0 3 0.02 15 100 0;
  1 0 0 2 5 100 20 550;
];
mpc.bus_name = {'Brück'; 'O''Neil % Co'; 'Mill'};
`;

export const CDF = `01/02/03 TIELINE TESTS         100.0 2003 W Three buses
BUS DATA FOLLOWS                             3 ITEMS
   1 Brück     HV  1  1  3 1.0200   0.00      0.0      0.0     25.0     3.0   110.0 1.0200     0.0     0.0  0.0     0.0       0
   2 Weir      HV  1  1  1 0.9900  -1.50     40.0     10.0      2.0     1.0   110.0 0.0       1.05    0.95  0.0     0.05      0
   3 Mill      LV  2  1  2 1.0100   0.50      0.0      0.0     15.0     0.0    20.0 1.0050    10.0   -10.0  0.0     0.0       2
-999
BRANCH DATA FOLLOWS                          4 ITEMS
   1    2  1  1 1 0  0.01      0.1        0.02       80    90     0    0 0  0.0       0.0 0.0    0.0     0.0    0.0   0.0
   1    2  1  1 1 0  0.01      0.1        0.02       80    90     0    0 0  0.0       0.0 0.0    0.0     0.0    0.0   0.0
   1    3  1  1 1 2  0.0       0.2        0.0         0     0     0    3 2  0.98      0.0 0.900001.10000 .01250  0.9900 1.0200
   3    2  1  1 1 4  0.0       0.3        0.0        30     0     0    0 0  1.0       2.0  -20.0   20.0     2.0     5.0    8.0
-999
LOSS ZONES FOLLOWS                     1 ITEMS
  1 Valley
-99
INTERCHANGE DATA FOLLOWS                 1 ITEMS
 2    3 Mill      LV   15.0    1.00  MILL   Mill area
-9
TIE LINES FOLLOWS                     0 ITEMS
-999
END OF DATA
`;

const SECTIONS =
  `bus load fixedShunt generator branch switchingDevice transformer area dc vsc oldSwitchedShunt correction
  multiTerminal multiSection zone transfer owner facts switchedShunt gne induction substation`.split(/\s+/);
const FIRST_VERSION = {
  fixedShunt: 31,
  switchingDevice: 34,
  switchedShunt: 31,
  gne: 32,
  induction: 33,
  substation: 34,
};

/** A RAW file with the given lines in its sections. Left out, there are three buses and a unit on the first. */
export function raw(version, given = {}) {
  const lines = {
    bus: ["1,'BRÜCK',220,3", "2,'WEIR',110,1", "3,'MILL',20,2"],
    generator: ["1,'1',50"],
    ...given,
  };
  const sections = SECTIONS.filter((name) =>
    name === 'oldSwitchedShunt' ? version === 30 : version >= (FIRST_VERSION[name] ?? 30),
  );
  return [
    `0, 100.0, ${version}, 0, 0, 50.0 / made up`,
    'Three buses',
    '',
    ...(version >= 34 ? ['0 / end of system-wide data'] : []),
    ...sections.flatMap((name) => [...(lines[name] ?? []), `0 / end of ${name}`]),
    'Q',
    '',
  ].join('\n');
}

const TWELVE_RATINGS = '80,90,95,0,0,0,0,0,0,0,0,0';

/** Something in nearly every section. */
export const FULL_RAW = raw(35, {
  load: ["2,'1',1,1,1,30,8,5,1,5,-1"],
  fixedShunt: ["2,'1',1,0,5"],
  generator: ["1,'1',25,0,50,-50,1.02", "3,'1',15,0,10,-10,1.0,2,0,25"],
  branch: [`2,3,'1',0.01,0.3,0.02,'MILL LINE',${TWELVE_RATINGS}`],
  transformer: [
    "1,2,3,'1',1,1,1,0,0,2,'MAIN',1,1,1,0,1,0,1,0,1,'YN0yn0d1'",
    '0.002,0.1,100,0.002,0.1,100,0.002,0.16,100',
    `1.0,0,0,${TWELVE_RATINGS},1,2,0,1.1,0.9,1.02,0.99,17,1`,
    '1.0',
    '1.0',
  ],
  area: ["1,1,0,5,'VALLEY'"],
  dc: ["'LINK',1,5,10,100", '1,1,20,10,0,5,220,0.38', '2,1,20,15,0,5,110,0.75'],
  vsc: ["'LIGHT',1,1", '1,1,2,80,1', '2,2,2,5,0.95'],
  correction: ['1,0.9,0.8,0,1.1,1.2,0,0,0,0'],
  facts: ["'STATCOM',2,0,1,0,0,1.0,10"],
  switchedShunt: ["2,'1',1,0,1,1.03,0.98,0,0,100,'',5,1,2,5"],
  substation: [
    "7,'WEIR',51.5,-1.25",
    ...["1,'A',2", "2,'B',2", "3,'LOAD',2", "4,'LINE',2", '0'],
    ...["1,2,'1','COUPLER',2,1", "1,3,'1','',2,1", "2,4,'1','',3,1", '0'],
    ...["2,3,'L','1'", "2,4,'B',3,'1'", '0'],
  ],
});
