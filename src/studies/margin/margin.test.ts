import { runMargin } from '../../engine/continuation';
import { line, load, networkOf, unit } from '../../engine/network/network.fixture';
import { study } from '.';

// The line can carry 1/(2X) = 100 MW.
function findingsAt(loadMw) {
  const network = networkOf({
    branches: [line('A', 'B', 0, 0.5)],
    generators: [unit('A')],
    loads: [load('B', loadMw)],
  });
  return study.findings(runMargin(network), network);
}

it('raises an alarm only when the margin is less than required', () => {
  expect(findingsAt(90)).toEqual([]);
  expect(findingsAt(97)).toMatchObject([
    { kind: 'voltage-margin', message: expect.stringMatching(/3 MW \(3\.1 %, against 5 % required\).* at B/) },
  ]);
});

it('lets the governors, not the reference, take up what a what-if has left unbalanced', () => {
  // The units share the 60 MW. With 1 pu at both ends the line can carry 1/X = 200 MW, of which 30 are taken.
  const network = networkOf({
    branches: [line('A', 'B', 0, 0.5)],
    generators: [unit('A', 0, { maxMw: 100 }), unit('B', 0, { maxMw: 100 })],
    loads: [load('B', 60)],
  });
  expect(runMargin(network, { ...study.realtime.options({}, network), from: ['GA'] }).marginMw).toBeCloseTo(170, 1);
});
