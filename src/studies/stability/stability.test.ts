import { study } from '.';
import { applyActions } from '../../engine/network/actions';
import { classical, equalArea, faultAt, oneMachine } from '../../engine/stability/stability.fixture';
import { runOnce } from '../../engine/study';

const { criticalS } = equalArea(4, 0.8, 0.4);
const fault = (id, clearingS) => ({ id, bus: '1', opens: ['B'], clearingS });
const listedFaults = [fault('fast', 0.08), fault('late', criticalS + 0.02), fault('close', criticalS - 0.02)];
const network = oneMachine({ machine: classical(4) }, 80, { listedFaults });
const optionsOf = (given = {}) => study.options.parse({ mechanicalInput: 'torque', ...given });
const run = (model = network, options = optionsOf()) => runOnce(study.prepare(model, options));
const file = (name, text) => ({ name, text });

describe('the stability study', () => {
  const screened = run();

  it('finds an instability and a thin margin, and nothing in a fault with room', () => {
    expect(study.findings(screened, network)).toMatchObject([
      { kind: 'instability', element: 'late', priority: 'critical', message: expect.stringContaining('pull G1 out') },
      { kind: 'stability-margin', element: 'close', priority: 'high', excess: expect.closeTo(0.4, 0) },
    ]);
    expect(study.summary(screened)).toMatchObject({ stable: false, faults: 3, unstableFaults: 1, worstFault: 'late' });
  });

  it('says when a finding rests on assumed data, and lowers it', () => {
    const bare = oneMachine({}, 80, { listedFaults: [fault('F', 0.4)] });
    expect(study.findings(run(bare), bare)).toMatchObject([
      { kind: 'instability', priority: 'medium', message: expect.stringContaining('assumed data') },
    ]);
  });

  it.each([2, 3, 8])('gives the same result from %d threads', (parts) => {
    const slices = study.slices.split(network, optionsOf(), parts);
    expect(slices).toHaveLength(Math.min(parts, 3));
    const results = slices.map((slice) => run(network, slice));
    expect(study.slices.merge(results, network, optionsOf())).toEqual(screened);
  });

  it('shows what backing a unit off does to the clearing times', () => {
    const relieved = run(applyActions(network, [{ type: 'set-output', element: 'G1', pMw: 50 }]));
    const { wasStable, stable, faults } = study.compare(screened, relieved);
    expect([wasStable, stable]).toEqual([false, true]);
    expect(faults.find(({ id }) => id === 'late').criticalClearingS).toBeCloseTo(equalArea(4, 0.5, 0.4).criticalS, 1);
  });

  it('keeps a screening small, and true to its schema after JSON', () => {
    const text = JSON.stringify(screened);
    expect(text.length).toBeLessThan(8000);
    expect(study.result.parse(JSON.parse(text))).toEqual(screened);
    expect(study.writers.plot.write(screened)['.svg'].match(/>Fault \w+: rotor angle/g)).toHaveLength(3);
  });

  it("writes a scenario's curves as CSV and SVG", () => {
    const result = run(network, optionsOf({ scenario: { durationS: 0.3, stepS: 0.1, events: faultAt('1', 0.1) } }));
    const [heading, ...rows] = study.writers.curves.write(result)['.csv'].trim().split(/\r?\n/);
    expect(heading).toContain('Time s,Frequency Hz,G1 angle deg,G2 angle deg,G1 speed pu');
    expect(rows.map((row) => Number(row.split(',')[0]))).toEqual([0, 0.1, 0.1, 0.2, 0.2, 0.3]);
    expect(study.writers.plot.write(result)['.svg'].match(/<polyline/g)).toHaveLength(8);
  });

  it('names the line of an element that the model lacks', () => {
    const scenario = file('s.json', '{"durationS": 1, "events": [\n{"atS": 0, "type": "open", "element": "G9"}]}');
    expect(() => study.files.scenario.read(scenario, network, {})).toThrow('s.json line 2: element "G9" is not in');
    const faults = file('f.json', '[\n\n{"id": "F", "bus": "A", "clearingS": 0.1}]');
    expect(() => study.files.faults.read(faults, network, {})).toThrow('f.json line 3: element "A" is a branch');
  });
});
