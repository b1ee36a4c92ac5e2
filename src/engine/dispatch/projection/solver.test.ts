import { Constraint } from './problem';
import { ProjectionSolver } from './solver';

const block = (price, slope = 0, widthMw = 100) => ({
  widthMw,
  marginal: (mw) => price + slope * mw,
  curvature: () => slope,
});
const limit = (normal, lower, upper, rank = 0) => new Constraint(Float64Array.from(normal), rank, lower, upper);
const near = (values) => values.map((value) => expect.closeTo(value, 7));

function solve(blocks, constraints, start = blocks.map(() => 0)) {
  const mw = Float64Array.from(start);
  const solver = new ProjectionSolver(blocks, mw);
  solver.solve(constraints);
  return { solver, mw: [...mw] };
}

describe('gradient projection', () => {
  // E. M. L. Beale, Naval Research Logistics Quarterly 2, 1955.
  it("solves Beale's problem, on which the plain simplex method cycles", () => {
    const blocks = [block(-0.75), block(150), block(-0.02, 0, 1), block(6)];
    const constraints = [limit([0.25, -60, -0.04, 9], -Infinity, 0), limit([0.5, -90, -0.02, 3], -Infinity, 0)];
    expect(solve(blocks, constraints).mw).toEqual(near([0.04, 0, 1, 0]));
  });

  it('does not zigzag when one cost bends 10,000 times more than another', () => {
    const slopes = [1e-3, 1e-2, 1e-1, 10];
    const balance = limit([1, 1, 1, 1], 40, 40);
    const { mw, solver } = solve(
      slopes.map((slope) => block(10, slope)),
      [balance],
      [10, 10, 10, 10],
    );
    const rise = 40 / (1000 + 100 + 10 + 0.1);
    expect(mw).toEqual(near(slopes.map((slope) => rise / slope)));
    expect(balance.multiplier).toBeCloseTo(10 + rise, 9);
    expect(solver.iterations).toBeLessThanOrEqual(3);
  });

  it('finds its own way from an infeasible start', () => {
    const { mw } = solve(
      [block(1), block(1.5), block(3)],
      [limit([1, 1, 1], 150, 150), limit([1, 0, -1], -Infinity, -10, 1)],
    );
    expect(mw).toEqual(near([20, 100, 30]));
  });

  it('lets the later rank give way, and names both sides of the conflict but no bystander', () => {
    const [first, later, bystander] = [
      limit([1, 0], 60, Infinity, 1),
      limit([5, 0], -Infinity, 200, 2),
      limit([0, 1], 20, 30, 1),
    ];
    const { mw, solver } = solve([block(1), block(1)], [first, later, bystander]);
    expect(mw).toEqual(near([60, 20]));
    expect(solver.conflicts).toEqual(new Set([first, later]));
  });
});
