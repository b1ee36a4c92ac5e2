import type { BusLevel, Current, FaultResult, Levels, Phasors, Step } from '../../engine/fault/result';
import { type Cell, type Table, tableOf } from '../../formats/table';
import { describeFault } from './duty';

type Column<Item> = [heading: string, cell: (item: Item) => Cell, decimals?: number];

const KINDS = [
  ['3-phase', 'threePhase'],
  ['Phase-earth', 'phaseToEarth'],
  ['2-phase', 'twoPhase'],
  ['2-phase-earth', 'twoPhaseToEarth'],
] as const;
const NAMED_ELEMENTS = 5;

const LEVEL_COLUMNS = [
  ...KINDS.map(([name, kind]): Column<Levels> => [`${name} MVA`, (levels) => levels[`${kind}Mva`], 1]),
  ...KINDS.map(([name, kind]): Column<Levels> => [`${name} kA`, (levels) => levels[`${kind}Ka`], 3]),
];

const xOverR = ({ positive }: BusLevel) => (positive && positive.rPu > 1e-9 ? positive.xPu / positive.rPu : null);

function levelTables({ buses, breakers, generators, lineEnds }: FaultResult): Table[] {
  return [
    tableOf('levels', 'Fault levels', buses, [['Bus', ({ id }) => id], ...LEVEL_COLUMNS, ['X/R', xOverR, 1]]),
    tableOf(
      'peaks',
      'Peak currents',
      buses.filter(({ peak }) => peak),
      [
        ['Bus', ({ id }) => id],
        ['κ', ({ peak }) => peak?.factor, 3],
        ...KINDS.map(([name, kind]): Column<BusLevel> => [`${name} kA`, ({ peak }) => peak?.[`${kind}Ka`], 3]),
      ],
    ),
    tableOf('breakers', 'Breaker duties', breakers, [
      ['Element', ({ element }) => element],
      ['At bus', ({ bus }) => bus],
      ['Duty kA', ({ dutyKa }) => dutyKa, 2],
      ['Rating kA', ({ ratingKa }) => ratingKa, 1],
      ['Duty %', ({ dutyPct }) => dutyPct, 1],
      ['Worst for', describeFault],
    ]),
    tableOf('short-circuit-ratios', 'Short-circuit ratios', generators, [
      ['Generator', ({ id }) => id],
      ['Network MVA', ({ networkMva }) => networkMva, 1],
      ['Ratio', ({ shortCircuitRatio }) => shortCircuitRatio, 2],
    ]),
    tableOf('line-ends', 'Faults at open branch ends', lineEnds, [
      ['Branch', ({ id }) => id],
      ['Open end', ({ openEnd }) => openEnd],
      ...LEVEL_COLUMNS,
    ]),
  ];
}

/** Currents are in kA wherever every row has a base voltage. */
function phasorTable(name: string, title: string, rows: [label: string, values: Phasors | Current][]): Table {
  type Row = (typeof rows)[number];
  const inKa = (values: Phasors | Current) => ('phaseKa' in values ? values.phaseKa : null);
  const isInKa = rows.every(([, values]) => inKa(values));
  const phaseColumns = ['a', 'b', 'c'].flatMap((phase, k): Column<Row>[] => [
    [`${phase} ${isInKa ? 'kA' : 'pu'}`, ([, values]) => (isInKa ? inKa(values) : values.phasePu)?.[k], 3],
    [`${phase} deg`, ([, { phaseDeg }]) => phaseDeg[k], 1],
  ]);
  const sequenceColumns = ['Zero', 'Positive', 'Negative'].flatMap((sequence, k): Column<Row>[] => [
    [`${sequence} pu`, ([, { sequencePu }]) => sequencePu[k], 3],
    [`${sequence} deg`, ([, { sequenceDeg }]) => sequenceDeg[k], 1],
  ]);
  return tableOf(name, title, rows, [['Element', ([label]) => label], ...phaseColumns, ...sequenceColumns]);
}

function stepTables({ opened, faults, buses, branches, ...others }: Step, step: number): Table[] {
  const when = opened ? `, after ${opened.element} opens${opened.end ? ` at its ${opened.end} end` : ''}` : '';
  const table = (name: string, title: string, rows: [string, Phasors][]) =>
    phasorTable(step === 0 ? name : `${name}-${step}`, title + when, rows);
  const devices = [...others.switches, ...others.generators, ...others.loads, ...others.shunts];
  return [
    table(
      'fault-currents',
      'Fault currents',
      faults.map(({ kind, element, current }) => [`${element}, ${kind}`, current]),
    ),
    table(
      'fault-voltages',
      'Voltages at the faults',
      faults.map(({ kind, element, voltage }) => [`${element}, ${kind}`, voltage]),
    ),
    table(
      'bus-voltages',
      'Bus voltages',
      buses.map(({ id, voltage }) => [id, voltage]),
    ),
    table(
      'branch-currents',
      'Branch currents',
      branches.flatMap(({ id, from, to }): [string, Phasors][] => [
        [`${id} from`, from],
        [`${id} to`, to],
      ]),
    ),
    table(
      'other-currents',
      'Switch, generator, load and shunt currents',
      devices.map(({ id, current }) => [id, current]),
    ),
  ];
}

function someOf(elements: string[]): string {
  const more = elements.length - NAMED_ELEMENTS;
  return elements.slice(0, NAMED_ELEMENTS).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function faultTables(result: FaultResult): Table[] {
  const assumptions = tableOf('assumptions', 'Assumed', result.assumptions, [
    ['Assumption', ({ message }) => message],
    ['Elements', ({ elements }) => someOf(elements)],
  ]);
  return [...levelTables(result), ...result.steps.flatMap(stepTables), assumptions];
}
