import { unsafeUniformIntDistribution, xoroshiro128plus } from 'pure-rand';

import { ActiveSet } from './active-set';
import { Constraint } from './problem';

const constraintOf = (...normal) => new Constraint(Float64Array.from(normal), 0);

function allFree(count) {
  const active = new ActiveSet(count);
  for (let block = 0; block < count; block++) active.free(block, 1);
  return active;
}

describe('the active set', () => {
  it('projects (1, 2, 6) on x + y + z = 0 as (-2, -1, 3), with a multiplier of 3', () => {
    const active = allFree(3);
    active.activate(constraintOf(1, 1, 1));
    const [vector, multipliers] = [Float64Array.of(1, 2, 6), new Float64Array(3)];
    active.project(vector, multipliers);
    active.solve(multipliers);
    expect([...vector]).toEqual([-2, -1, 3].map((value) => expect.closeTo(value, 12)));
    expect(multipliers[0]).toBeCloseTo(3, 12);
  });

  it('refuses a line parallel to an active one, and the last line at a bus', () => {
    const active = allFree(4);
    expect(active.activate(constraintOf(0.3, 0.1, 0, 0))).toBe(true);
    expect(active.activate(constraintOf(0.6, 0.2, 0, 0))).toBe(false);
    expect(active.activate(constraintOf(0.7, -0.1, 0, 0))).toBe(true);
    expect(active.activate(constraintOf(1, 0, 0, 0))).toBe(false);
    expect(active.fix(0)).toBe(false);
    expect(active.fix(3)).toBe(true);
  });

  it('still splits a vector into normals and a part square to them after 2,000 updates', () => {
    const generator = xoroshiro128plus(1);
    const below = (count) => unsafeUniformIntDistribution(0, count - 1, generator);
    const randomVector = (length) => Float64Array.from({ length }, () => below(2001) / 1000 - 1);
    const active = allFree(30);
    for (let update = 0; update < 2000; update++) {
      const block = below(30);
      if (active.slotOf[block] < 0) active.free(block, 10 ** below(3));
      else active.fix(block);
      if (active.constraints.length < 8) active.activate(constraintOf(...randomVector(30)));
      else active.release(active.constraints[below(8)]);
    }

    const whole = randomVector(active.size);
    const [rest, multipliers] = [whole.slice(), new Float64Array(30)];
    active.project(rest, multipliers);
    active.solve(multipliers);
    const normals = active.constraints.map(({ normal }) =>
      whole.map((_, slot) => active.scale[slot] * normal[active.blockAt[slot]]),
    );
    expect(normals.length).toBeGreaterThan(6);
    for (const normal of normals)
      expect(normal.reduce((sum, value, slot) => sum + value * rest[slot], 0)).toBeCloseTo(0, 9);
    whole.forEach((value, slot) => {
      expect(normals.reduce((sum, normal, k) => sum + multipliers[k] * normal[slot], rest[slot])).toBeCloseTo(value, 9);
    });
  });
});
