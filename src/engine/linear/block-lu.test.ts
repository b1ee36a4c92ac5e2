import fc from 'fast-check';

import { BlockLu } from './block-lu';
import { FillPattern } from './fill-pattern';
import { minimumDegree } from './ordering';
import { SymmetricLdl } from './symmetric-ldl';

const value = fc.integer({ min: -100, max: 100 }).map((k) => k / 100);
const block = fc.array(value, { minLength: 4, maxLength: 4 });
const graphs = fc.integer({ min: 1, max: 14 }).chain((size) => {
  const node = fc.nat(size - 1);
  return fc.record({ size: fc.constant(size), links: fc.array(fc.tuple(node, node, block, block), { maxLength: 30 }) });
});

/** The blocks of a diagonally dominant matrix, as [row, column, values], in minimum-degree order. */
function matrixOf({ size, links }) {
  const ends = (k) => links.map((link) => link[k]);
  const position = minimumDegree(size, ends(0), ends(1));
  const [from, to] = [0, 1].map((k) => ends(k).map((node) => position[node]));
  const blocks = links.flatMap((link, k) => [
    [from[k], to[k], link[2]],
    [to[k], from[k], link[3]],
  ]);
  for (let k = 0; k < size; k++) blocks.push([k, k, [130, 3, -7, 150]]);
  return { pattern: new FillPattern(size, from, to), blocks };
}

function factored(pattern, blocks) {
  const lu = new BlockLu(pattern);
  const isRegular = lu.factor(() => {
    for (const [row, column, values] of blocks) values.forEach((v, k) => (lu.values[lu.offset(row, column) + k] += v));
  });
  return { lu, isRegular };
}

function product(blocks, x) {
  const y = new Float64Array(x.length);
  for (const [row, column, values] of blocks) {
    values.forEach((v, k) => (y[2 * row + (k & 1)] += v * x[2 * column + (k >> 1)]));
  }
  return y;
}

const largestGap = (a, b) => Math.max(...Array.from(a, (v: number, k) => Math.abs(v - b[k])));

function expectSolvesAndInverts(lu, blocks) {
  const x = lu.vector();
  const inverse = lu.inverse();
  for (let column = 0; column < x.length; column++) {
    const unit = Array.from(x, (_, k) => Number(k === column));
    x.set(unit);
    lu.solve(x);
    expect(largestGap(product(blocks, x), unit)).toBeLessThan(1e-12);
    for (const [row] of blocks.filter(([, j]) => j === column >> 1)) {
      const at = lu.offset(row, column >> 1) + 2 * (column & 1);
      expect(largestGap(inverse.subarray(at, at + 2), x.subarray(2 * row))).toBeLessThan(1e-12);
    }
  }
}

describe('block LU', () => {
  it('solves any sparse system, and its sparse inverse holds the solutions for unit vectors', () => {
    const property = fc.property(graphs, (graph) => {
      const { pattern, blocks } = matrixOf(graph);
      const { lu } = factored(pattern, blocks);
      expect(lu.hasFixedPivots).toBe(true);
      expectSolvesAndInverts(lu, blocks);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('pivots past a zero diagonal, as at series resonance', () => {
    const blocks = [
      [0, 1, [0, 5, -5, 0]],
      [1, 0, [0, 5, -5, 0]],
      [1, 1, [1, -2, 2, 1]],
      [1, 2, [1, 0, 0, 1]],
      [2, 1, [1, 0, 0, 1]],
      [2, 2, [3, 1, 0, 2]],
    ];
    const { lu, isRegular } = factored(new FillPattern(3, [0, 1], [1, 2]), blocks);
    expect([isRegular, lu.hasFixedPivots]).toEqual([true, false]);
    expectSolvesAndInverts(lu, blocks);
  });

  it('reports a singular matrix', () => {
    expect(factored(new FillPattern(1, [], []), [[0, 0, [1, 2, 2, 4]]]).isRegular).toBe(false);
  });
});

describe('symmetric LDL', () => {
  // [d 1 1; 1 3 1; 1 1 4] (1, 2, 3)' = (d + 5, 10, 15)'
  it.each([2, 0])('solves a matrix whose first pivot is %d', (first) => {
    const ldl = new SymmetricLdl(new FillPattern(3, [0, 0, 1], [1, 2, 2]));
    ldl.factor(() => {
      ldl.diagonal.set([first, 3, 4]);
      ldl.offDiagonal.fill(1);
    });
    const x = Float64Array.of(first + 5, 10, 15);
    ldl.solve(x);
    expect(largestGap(x, [1, 2, 3])).toBeLessThan(1e-12);
  });
});

describe('minimum degree', () => {
  it('eliminates a star with no fill, though its hub is listed first', () => {
    const [hub, spokes] = [Array(6).fill(0), [1, 2, 3, 4, 5, 6]];
    const position = minimumDegree(7, hub, spokes);
    const placed = (nodes) => nodes.map((node) => position[node]);
    expect(new FillPattern(7, hub, spokes).edges).toBe(21);
    expect(new FillPattern(7, placed(hub), placed(spokes)).edges).toBe(6);
  });

  it('leaves held nodes for last', () => {
    expect([...minimumDegree(4, [0, 1, 2], [1, 2, 3], [3, 0])]).toEqual([3, 0, 1, 2]);
  });
});
