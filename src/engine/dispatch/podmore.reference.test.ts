// R. Podmore, Digital Computer Analysis of Power System Networks, 1972, chapters 7 and 8.
import { referenceFile } from '../../../test/reference-data';
import { loadCase } from '../../formats/read-case';
import { indexById } from '../network/elements';
import { buildGrid } from '../network/topology';
import { runDispatch } from '.';
import { runLosses } from './loss-coefficients';
import { LossFormula } from './loss-formula';
import { near, outputsOf } from './small-grids.fixture';

const caseOf = (name) => loadCase(referenceFile(`cases/${name}.m`)).network;

describe('the loss formula on IEEE 118', () => {
  // The thesis's figures; today's case file differs a little from its data.
  it.each([
    ['I', 126.11, 0, 0.014, 0.025],
    ['II', 110.69, 18.23, 0.015, 0.024],
    ['III', 115.2, 18.23, 0.003, 0.01],
  ])('reproduces the table for version %s', (lossVersion, angleLossMw, voltageLossMw, meanError, largestError) => {
    const { islands, generators } = runLosses(caseOf('case118'), { lossVersion, controls: [], exact: true });
    const errors = generators
      .filter(({ pMw }) => pMw > 0)
      .map((unit) => Math.abs(unit.incrementalLoss - unit.exactIncrementalLoss));
    expect(Math.abs(islands[0].angleLossMw - angleLossMw)).toBeLessThan(0.7);
    expect(Math.abs(islands[0].voltageLossMw - voltageLossMw)).toBeLessThan(0.3);
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length - meanError)).toBeLessThan(0.0011);
    expect(Math.abs(Math.max(...errors) - largestError)).toBeLessThan(0.0025);
  });
});

describe('the 39-bus study', () => {
  const network = caseOf('podmore39');
  const limitedTo = (maxMw) =>
    runDispatch(network, { flowgates: [{ id: 'line', terms: [{ branch: '15-16-1', sign: -1 }], maxMw }] });

  it('has the published shift factors of line 16-15', () => {
    const grid = buildGrid(network);
    const branch = indexById(network.branches).get('15-16-1');
    const factors = new LossFormula(grid, 'I').dc.shiftFactors([{ branch, sign: -1 }]);
    const published = [0.249, 0, -0.04, 0.543, 0.543, 0.543, 0.543, 0.271, 0.355, 0.127];
    expect(Array.from(grid.generatorBus, (bus) => factors[bus])).toEqual(near(published, 2.6));
  });

  it("agrees with Kirchmayer's method where no line binds", () => {
    const classical = runDispatch(network, { method: 'kirchmayer' });
    expect(outputsOf(runDispatch(network))).toEqual(near(outputsOf(classical), 2));
  });

  it('moves the outputs in step with the one limit that binds', () => {
    const [tight, middle, loose] = [500, 520, 540].map((maxMw) => outputsOf(limitedTo(maxMw)));
    expect(middle).toEqual(
      near(
        tight.map((mw, unit) => (mw + loose[unit]) / 2),
        0,
      ),
    );
  });
});
