import { prepareEstimate } from '../../engine/estimation';
import { recall } from '../../engine/estimation/memory';
import { estimateOptionsSchema } from '../../engine/estimation/options';
import { type EstimateResult, estimateResultSchema } from '../../engine/estimation/result';
import { defineStudy } from '../definition';
import { stateChanges } from '../state-changes';
import { stateSummary } from '../state-findings';
import { stateTables } from '../state-tables';
import { estimateFindings } from './findings';
import { readMeasurements } from './read-measurements';
import { estimateTables } from './tables';

export const study = defineStudy({
  description: 'State estimation: the state that best fits the measurements, and the meters and breakers that do not',
  options: estimateOptionsSchema,
  result: estimateResultSchema,
  files: {
    measurements: {
      description: 'a CSV file with the columns id, kind, element, end, value and sigma',
      read: (file, network) => ({ options: { measurements: readMeasurements(file, network) } }),
    },
  },
  prepare: prepareEstimate,
  failure: ({ reason }) => reason,
  tables: (result, network) => [...stateTables(result, network), ...estimateTables(result)],
  summary: (result) => ({
    status: result.status,
    iterations: result.iterations,
    ...(result.status === 'solved' && stateSummary(result)),
    measurementsUsed: result.fit.used,
    rejected: result.rejected.length,
    pseudoMeasurements: result.pseudoMeasurements.length,
    busesInDoubt: new Set(result.doubts.flatMap(({ buses }) => buses)).size,
    topologyErrors: result.topologyErrors.length,
    chiSquare: result.fit.chiSquare,
    degreesOfFreedom: result.fit.degreesOfFreedom,
  }),
  findings: estimateFindings,
  compare: (base, changed) =>
    base.status === 'solved' && changed.status === 'solved' ? stateChanges(base, changed) : undefined,
  realtime: {
    needs: ['estimate'],
    options: ({ estimate }, network) => ({
      memory: (estimate as EstimateResult | undefined)?.memory ?? recall(network),
    }),
  },
});
