import type { HarmonicsResult, PhaseSpectrum } from '../../engine/harmonics/result';
import { type Table, tableOf } from '../../formats/table';
import { assumptionTable } from '../phase-circuit';

/** A harmonic below this, in per unit, in every phase is left out of the tables. */
const SMALLEST_PU = 5e-5;
const WIRES = ['a', 'b', 'c', 'n'];

/** A row for each order, with a column for each wire. */
function spectrumRows(
  names: string[],
  orders: readonly number[],
  phases: readonly PhaseSpectrum[],
  wires: string[],
): Table['rows'] {
  return orders.flatMap((order, k) => {
    if (phases.every(({ magnitudesPu }) => magnitudesPu[k] < SMALLEST_PU)) return [];
    return [[...names, order, ...wires.map((wire) => phases.find(({ phase }) => phase === wire)?.magnitudesPu[k])]];
  });
}

function spectrumTables({ orders, buses, currents }: HarmonicsResult): Table[] {
  const columns = (names: string[], wires: string[]) => [
    ...[...names, 'Order'].map((heading) => ({ heading })),
    ...wires.map((wire) => ({ heading: `${wire} pu`, decimals: 4 })),
  ];
  const phaseWires = WIRES.slice(0, 3);
  return [
    {
      name: 'voltage-spectra',
      title: 'Voltage spectra',
      columns: columns(['Bus'], phaseWires),
      rows: buses.flatMap(({ id, phases }) => spectrumRows([id], orders, phases, phaseWires)),
    },
    {
      name: 'current-spectra',
      title: 'Current spectra',
      columns: columns(['Element', 'Bus'], WIRES),
      rows: currents.flatMap(({ id, bus, phases }) => spectrumRows([id, bus], orders, phases, WIRES)),
    },
  ];
}

export function harmonicsTables(result: HarmonicsResult): Table[] {
  const thdOf = (phases: readonly PhaseSpectrum[], name: string) => phases.find(({ phase }) => phase === name)?.thdPct;
  return [
    ...spectrumTables(result),
    tableOf('distortion', 'Voltage distortion', result.buses, [
      ['Bus', ({ id }) => id],
      ['THD a %', ({ phases }) => thdOf(phases, 'a'), 2],
      ['THD b %', ({ phases }) => thdOf(phases, 'b'), 2],
      ['THD c %', ({ phases }) => thdOf(phases, 'c'), 2],
      ['Limit %', ({ limitPct }) => limitPct, 1],
    ]),
    tableOf('coupling-points', 'Current distortion', result.couplingPoints, [
      ['Element', ({ element }) => element],
      ['Bus', ({ bus }) => bus],
      ['Isc/IL', ({ shortCircuitRatio }) => shortCircuitRatio, 1],
      ['TDD %', ({ tddPct }) => tddPct, 2],
      ['Limit %', ({ limitPct }) => limitPct, 2],
    ]),
    tableOf('violations', 'Beyond IEEE 519', result.violations, [
      ['Where', ({ element }) => element],
      ['Quantity', ({ quantity }) => quantity],
      ['Order', ({ order }) => order ?? 'total'],
      ['Phase', ({ phase }) => phase],
      ['%', ({ valuePct }) => valuePct, 2],
      ['Limit %', ({ limitPct }) => limitPct, 2],
    ]),
    assumptionTable(result),
  ];
}
