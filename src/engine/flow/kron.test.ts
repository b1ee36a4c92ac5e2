import { line, load, networkOf, unit } from '../network/network.fixture';
import { expectNear } from './examples.fixture';
import { kronReduction } from './kron';

const star = networkOf({
  branches: [line('1', '4', 0, 0.1), line('2', '4', 0, 0.2), line('3', '4', 0, 0.4)],
  generators: [unit('1')],
  loads: [load('4', 0, 250)],
});

it('turns a star into its delta: yij = yi·yj / Σy', () => {
  const [first] = kronReduction(star, ['1', '2', '3']);
  expectNear(
    first.map(({ bPu }) => bPu),
    [-10 + 100 / 17.5, 50 / 17.5, 25 / 17.5],
    1e-12,
  );
});

it('shows a load as a reactance in series with its line', () => {
  expect(kronReduction(star, ['1'], { withLoads: true })[0][0].bPu).toBeCloseTo(-1 / (0.1 + 0.4), 12);
});

it('names a bus that is not in the model', () => {
  expect(() => kronReduction(star, ['9'])).toThrow('element "9" is not in the model');
});
