import { describePlace } from '../../engine/errors';
import { FAST_CONTROLS } from '../../engine/flow/options';
import { mergeScreenings, prepareStability } from '../../engine/stability';
import { stabilityOptionsSchema } from '../../engine/stability/options';
import { type StabilityResult, stabilityResultSchema } from '../../engine/stability/result';
import { writeCsv } from '../../formats/csv';
import { writeSvg } from '../../formats/plot/write-svg';
import { readDyr } from '../../formats/psse/read-dyr';
import { type Summary, defineStudy } from '../definition';
import { readFaultList, readScenario } from './files';
import { stabilityFindings } from './findings';
import { stabilityPlot } from './plot';
import { curveTable, frequencyRange, stabilityTables } from './tables';

/** Online, a fault that may stand this long is of no further interest. */
const REALTIME_LONGEST_CLEARING_S = 0.512;

function summary(result: StabilityResult): Summary {
  const { status, stable, screening, damping, assumed } = result;
  const worst = screening?.faults.find(({ status }) => status === 'solved');
  const { criticalClearingS, clearingMarginS, maxSpreadDeg, marginDeg, lostAtS, outOfStep } = worst ?? result;
  const figures = {
    status,
    stable,
    faults: screening?.faults.length,
    unstableFaults: screening?.faults.filter((fault) => fault.stable === false).length,
    worstFault: worst?.id,
    ...{ criticalClearingS, clearingMarginS, maxSpreadDeg, marginDeg, lostAtS, outOfStep },
    ...frequencyRange(result),
    swingHz: damping?.frequencyHz,
    dampingPct: damping?.ratioPct,
    assumedUnits: assumed.length,
  };
  return Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined)) as Summary;
}

/** The faults whose verdict or critical time a what-if changes, or that then cut off other machines. */
function compare(base: StabilityResult, changed: StabilityResult) {
  const before = new Map(base.screening?.faults.map((fault) => [fault.id, fault]));
  const faults = (changed.screening?.faults ?? []).flatMap(({ id, stable, criticalClearingS, separated }) => {
    const was = before.get(id);
    const isAsStable = was?.stable === stable && was.criticalClearingS === criticalClearingS;
    if (isAsStable && String(was.separated) === String(separated)) return [];
    return [
      {
        id,
        wasStable: was?.stable,
        stable,
        wasCriticalClearingS: was?.criticalClearingS,
        criticalClearingS,
        separated,
      },
    ];
  });
  return {
    wasStable: base.stable,
    stable: changed.stable,
    wasMarginDeg: base.marginDeg,
    marginDeg: changed.marginDeg,
    faults,
  };
}

export const study = defineStudy({
  description: 'Transient stability: run a scenario, or screen faults against their clearing times',
  options: stabilityOptionsSchema,
  result: stabilityResultSchema,
  files: {
    dyr: {
      description: 'dynamic models, as a PSS/E .dyr file',
      read(file, given, { skipUnknownModels }) {
        const { network, notes } = readDyr(file, given, { skipUnknownModels });
        const skipped = notes.map(({ message, line }) => `${describePlace({ file: file.name, line })}: ${message}`);
        return { network, options: { skipped } };
      },
    },
    scenario: {
      description: 'the events to simulate, as JSON; without it, faults are screened',
      read: (file, network) => ({ options: { scenario: readScenario(file, network) } }),
    },
    faults: {
      description: "the faults to screen, as JSON, in place of the model's",
      read: (file, network) => ({ options: { faults: readFaultList(file, network) } }),
    },
  },
  writers: {
    plot: { description: 'draw the curves as SVG', write: (result) => ({ '.svg': writeSvg(stabilityPlot(result)) }) },
    curves: { description: 'write the curves as CSV', write: (result) => ({ '.csv': writeCsv(curveTable(result)) }) },
  },
  prepare: prepareStability,
  slices: {
    split(network, options, parts) {
      const listed = options.faults?.length ?? (network.listedFaults.length || parts);
      const count = options.scenario || options.part ? 1 : Math.min(parts, listed);
      return count > 1
        ? Array.from({ length: count }, (_, index) => ({ ...options, part: { index, count } }))
        : [options];
    },
    merge: mergeScreenings,
  },
  failure: ({ reason }) => reason,
  tables: stabilityTables,
  summary,
  findings: stabilityFindings,
  elementValues: ({ screening }) =>
    (screening?.faults ?? []).flatMap(({ id: element, criticalClearingS, clearingMarginS }) =>
      Object.entries({ criticalClearingS, clearingMarginS }).flatMap(([quantity, value]) =>
        value === undefined ? [] : [{ element, quantity, value }],
      ),
    ),
  compare,
  // In a running grid the governors, not one reference bus, take up what a what-if changes.
  realtime: {
    options: () => ({
      longestClearingS: REALTIME_LONGEST_CLEARING_S,
      controls: [...FAST_CONTROLS, 'distributed-slack' as const],
    }),
  },
});
