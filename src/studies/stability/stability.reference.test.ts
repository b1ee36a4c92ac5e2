import { referenceFile } from '../../../test/reference-data';
import { runStability } from '../../engine/stability';
import { readDyr } from '../../formats/psse/read-dyr';
import { loadCase } from '../../formats/read-case';
import { readSource } from '../../formats/read-source';

const caseOf = (name) => loadCase(referenceFile(`cases/${name}`)).network;
const withModels = (raw, dyr) => readDyr(readSource(referenceFile(`cases/${dyr}`)), caseOf(raw)).network;

describe('stability on public cases', () => {
  it.each(['kundur', 'npcc', 'wecc'])('%s stays flat for 20 s when nothing happens', (name) => {
    const network = withModels(`${name}.raw`, `${name}_full.dyr`);
    const { machines } = runStability(network, { controls: [], scenario: { durationS: 20 } });
    const drift = machines.map(({ angleDeg }) => Math.max(...angleDeg) - Math.min(...angleDeg));
    expect(Math.max(...drift)).toBeLessThan(1e-3);
  });

  // ANDES, bisecting whole runs of 6 s at a step of 1 ms, finds these.
  it.each([
    ['kundur', { bus: '7', opens: ['7-8-1'], xPu: 0.01 }, 0.721],
    ['wecc', { bus: '15', opens: ['15-18-1'], xPu: 0.001 }, 0.323],
    ['wecc', { bus: '7', xPu: 0.001 }, 0.261],
  ])('screening %s, with its long steps and early stops, finds the clearing time: %j', (name, fault, criticalS) => {
    const faults = [{ id: 'F', clearingS: criticalS - 0.03, ...fault }];
    const network = withModels(`${name}.raw`, `${name}_gencls.dyr`);
    const { screening } = runStability(network, { controls: [], mechanicalInput: 'torque', faults });
    expect(Math.abs(screening.faults[0].criticalClearingS - criticalS)).toBeLessThan(0.006);
  });

  it.each(['case118.m', 'case_ACTIVSg2000.m'])(
    '%s is stable on assumed data',
    (name) => {
      const { stable, screening } = runStability(caseOf(name), { longestClearingS: 0.15 });
      expect(stable).toBe(true);
      expect(screening.faults.every(({ clearingMarginS }) => clearingMarginS > 0.03)).toBe(true);
    },
    120_000,
  );
});
