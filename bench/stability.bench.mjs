import { availableParallelism } from 'node:os';

import { baselineFlowMs, built, medianMs, referenceFile, report, runCommand } from './measure.mjs';

const { loadCase } = built('formats/read-case');
const { readSource } = built('formats/read-source');
const { readDyr } = built('formats/psse/read-dyr');
const { prepareStability, runStability } = built('engine/stability');
const { stabilityOptionsSchema } = built('engine/stability/options');

const caseFile = (name) => referenceFile(`cases/${name}`);
const withModels = (raw, dyr) => readDyr(readSource(caseFile(dyr)), loadCase(caseFile(raw)).network).network;

/** Ten seconds, with a fault of 0.1 s that trips a branch. */
const scenarioOf = (bus, branch, clearedS = 1.1) => ({
  durationS: 10,
  events: [
    { atS: 1, type: 'fault', element: bus, xPu: 0.005 },
    { atS: clearedS, type: 'clear-fault', element: bus },
    { atS: clearedS, type: 'open', element: branch },
  ],
});

function solveMs(network, options, runs) {
  const study = prepareStability(network, stabilityOptionsSchema.parse(options));
  return medianMs(runs, () => study.solve());
}

/** The largest gap between a run's angles and those of a much finer run. */
function errorDeg(run, fine) {
  let largest = 0;
  let after = 1;
  run.timeS.forEach((timeS, k) => {
    while (after < fine.timeS.length - 1 && fine.timeS[after] <= timeS) after++;
    const share = (timeS - fine.timeS[after - 1]) / (fine.timeS[after] - fine.timeS[after - 1]);
    fine.machines.forEach(({ angleDeg }, machine) => {
      const exact = angleDeg[after - 1] + share * (angleDeg[after] - angleDeg[after - 1]);
      largest = Math.max(largest, Math.abs(run.machines[machine].angleDeg[k] - exact));
    });
  });
  return largest;
}

const METHODS = [
  ['trapezoidal'],
  ['etr2', 'gauss-seidel'],
  ['ram3', 'gauss-seidel'],
  ['etr4', 'gauss-seidel'],
  ['etr4', 'gauss-jacobi'],
];

/** Each method's time at the loosest automatic step that keeps within the error. */
function compareIntegrators(name, network, scenario, allowedDeg) {
  const base = { controls: [], scenario };
  const fine = runStability(network, { ...base, stepS: 0.001, tolerance: 1e-8 });
  return METHODS.map(([integrator, sweep]) => {
    const options = { ...base, integrator, sweep, stepError: 0.02 };
    while (errorDeg(runStability(network, options), fine) > allowedDeg) options.stepError /= Math.SQRT2;
    const { steps, iterations } = runStability(network, options).effort;
    const ms = solveMs(network, options, 7);
    const method = [integrator, sweep ?? 'step by step'].join(' ');
    report(`${name} within ${allowedDeg}°: ${method}`, ms, `ms (${steps} steps, ${iterations} iterations)`);
    return ms;
  });
}

/** Every synchronous unit as a round-rotor machine with an exciter and a governor. */
function withDetailedUnits(network) {
  const reactances = { XD: 1.8, XQ: 1.7, XD1: 0.3, XQ1: 0.55, XD2: 0.22, XL: 0.15, S10: 0.1, S12: 0.4 };
  const dynamics = {
    machine: { model: 'GENROU', parameters: { TDO1: 6, TDO2: 0.04, TQO1: 0.6, TQO2: 0.06, H: 4, D: 0, ...reactances } },
    exciter: { model: 'SEXS', parameters: { TATB: 0.1, TB: 10, K: 100, TE: 0.05, EMIN: -4, EMAX: 5 } },
    governor: { model: 'TGOV1', parameters: { R: 0.05, T1: 0.5, VMAX: 1, VMIN: 0, T2: 2.1, T3: 7, DT: 0 } },
  };
  const isSynchronous = ({ kind }) => kind !== 'wind' && kind !== 'solar';
  return {
    ...network,
    generators: network.generators.map((unit) => (isSynchronous(unit) ? { ...unit, dynamics } : unit)),
  };
}

const npcc = withModels('npcc.raw', 'npcc_full.dyr');
const npccFault = scenarioOf('7', '7-8-1');
const npccMs = solveMs(npcc, { controls: [], scenario: npccFault, stepS: 1 / 120 }, 21);
report('NPCC, 48 machines, 10 s at 1/120 s', npccMs, 'ms');
report('  in baseline load flows', npccMs / baselineFlowMs(), 'flows', { atMost: 5 });

const texasFile = caseFile('case_ACTIVSg2000.m');
const texas = withDetailedUnits(loadCase(texasFile).network);
const texasRun = { scenario: scenarioOf('5260', '5317-5260-1', 1.08), stepS: 1 / 120 };
if (!runStability(texas, texasRun).stable) throw new Error('the 2,000-bus run ended early');
report('2,000 buses, 432 units with controls, 10 s at 1/120 s', solveMs(texas, texasRun, 3), 'ms');

const wecc = withModels('wecc.raw', 'wecc_gencls.dyr');
const [stepwiseMs, , , , jacobiMs] = compareIntegrators('NPCC', npcc, npccFault, 0.1);
compareIntegrators('WECC classical', wecc, scenarioOf('15', '15-18-1'), 0.1);

// Across faults, measured; across time, the most that a Gauss-Jacobi window of four steps could gain with no overhead.
const cores = Math.min(availableParallelism(), 4);
const [oneMs, allMs] = [1, cores].map(
  (threads) => runCommand('stability', texasFile, '--threads', String(threads)).wallMs,
);
report('2,000 buses, screening 8 faults, one thread, whole command', oneMs, 'ms');
report(`gain from ${cores} threads across faults`, oneMs / allMs, 'times');
report(`bound on the gain from ${cores} threads across time`, (cores * stepwiseMs) / jacobiMs, 'times');
