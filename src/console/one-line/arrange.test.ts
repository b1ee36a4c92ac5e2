import fc from 'fast-check';

import { networkSchema } from '../../engine/network/network';
import { Equipment } from '../grid/equipment';
import { arrange, BAY } from './arrange';

const LEVELS = [400, 400, 400, 220, 220, 110];
const bus = fc.nat(LEVELS.length - 1);
const joins = fc.array(
  fc.tuple(bus, bus).filter(([a, b]) => a !== b),
  { maxLength: 10 },
);

function substation(pairs) {
  const links = pairs.map(([a, b], k) => ({ id: `X${k}`, from: `B${a}`, to: `B${b}` }));
  const isSwitch = (_, k) => LEVELS[pairs[k][0]] === LEVELS[pairs[k][1]];
  const network = networkSchema.parse({
    buses: LEVELS.map((baseKv, k) => ({ id: `B${k}`, baseKv, substation: 'S' })),
    switches: links.filter(isSwitch),
    branches: links.filter((link, k) => !isSwitch(link, k)).map((link) => ({ ...link, xPu: 0.1 })),
    loads: LEVELS.map((_, k) => ({ id: `L${k}`, bus: `B${k}`, pMw: 1 })),
  });
  return new Equipment(network).sites[0];
}

const segmentsOf = ({ corners }) => corners.slice(1).map((corner, k) => [corners[k], corner]);

/** Whether two level or upright segments lie on one line, and touch. */
function runAlong(first, second) {
  return [0, 1].some((axis) => {
    const [a, b] = [first, second].map((ends) => ends.map((corner) => corner[1 - axis]));
    const isOneLine = [...first, ...second].every((corner) => corner[axis] === first[0][axis]);
    return isOneLine && Math.max(...a) >= Math.min(...b) && Math.max(...b) >= Math.min(...a);
  });
}

const check = (property) =>
  fc.assert(
    fc.property(joins, (pairs) => property(substation(pairs))),
    { seed: 2, numRuns: 100 },
  );

it('draws every element, and gives each bay a place of its own on its busbar', () => {
  check((site) => {
    const { bays, busbars } = arrange(site);
    const drawn = [...bays.map(({ element }) => element), ...busbars.flatMap(({ coupler }) => coupler ?? [])];
    expect(new Set(drawn)).toEqual(new Set(site.elements));
    expect(new Set(bays.map(({ x, y, side }) => `${x} ${y} ${side}`)).size).toBe(bays.length);
    const isOnBusbar = (bay) =>
      busbars.some(({ bus, x, y, width }) => bus === bay.bus && y === bay.y && bay.x > x && bay.x < x + width);
    expect(bays.every(isOnBusbar)).toBe(true);
  });
});

it('joins the two bays of each tie, and never lets two ties seem to be one', () => {
  check((site) => {
    const { bays, ties } = arrange(site);
    for (const tie of ties) {
      const tips = bays
        .filter(({ element }) => element === tie.element)
        .map(({ x, y, side }) => [x, y + side * BAY.height]);
      expect([tie.corners[0], tie.corners.at(-1)]).toEqual(tips);
      const others = ties.filter((other) => other !== tie).flatMap(segmentsOf);
      expect(segmentsOf(tie).filter((segment) => others.some((other) => runAlong(segment, other)))).toEqual([]);
    }
  });
});
