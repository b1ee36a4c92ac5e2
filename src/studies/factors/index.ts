import { type FactorsResult, factorsOptionsSchema, factorsResultSchema, prepareFactors } from '../../engine/factors';
import type { Table } from '../../formats/table';
import { defineStudy } from '../definition';

const DECIMALS = 4;

/** A row for each cause, and a column for each monitored flow. */
function matrix(
  { monitored }: FactorsResult,
  name: 'ptdf' | 'lodf',
  title: string,
  cause: string,
  ids: string[],
): Table {
  return {
    name,
    title,
    columns: [{ heading: cause }, ...monitored.map(({ id }) => ({ heading: id, decimals: DECIMALS }))],
    rows: ids.map((id, k) => [id, ...monitored.map((flow) => flow[name][k])]),
  };
}

function tables(result: FactorsResult): Table[] {
  const outages = result.outages.map(({ id }) => id);
  return [
    matrix(result, 'ptdf', 'Shift factors (PTDF)', 'Injection at', result.buses),
    matrix(result, 'lodf', 'Outage factors (LODF)', 'Outage of', outages),
  ];
}

export const study = defineStudy({
  description: 'Shift factors (PTDF) and line outage factors (LODF)',
  options: factorsOptionsSchema,
  result: factorsResultSchema,
  prepare: prepareFactors,
  failure: () => undefined,
  tables,
  summary: ({ monitored, buses, outages }) => ({
    monitored: monitored.length,
    buses: buses.length,
    outages: outages.length,
    splittingOutages: outages.filter(({ split }) => split).length,
  }),
});
