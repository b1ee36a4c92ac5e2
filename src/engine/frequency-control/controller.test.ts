// The controller around the simulator, with perfect meters. Area A has 240 MW/Hz, and area B 160.
import { bus, byId, unit } from '../network/network.fixture';
import { observe } from '../simulator/observation';
import { simulate, twoStations } from '../simulator/simulator.fixture';
import { FrequencyController } from './controller';
import { frequencyControlOptionsSchema } from './options';
import { findZones } from './zones';

const buses = [bus('1', { area: 'A', reference: true }), bus('2', { area: 'B' })];
const TIE_LINE_BIAS = { areas: { A: { exportMw: 0 } } };

function closedLoop(options = {}, network = twoStations({ buses })) {
  const grid = simulate(network);
  const controller = new FrequencyController(frequencyControlOptionsSchema.parse({ mode: 'regulate', ...options }));
  const loop = { ...grid, controller, sent: [], faults: {}, advice: undefined, isDeaf: false, run };

  function run(seconds) {
    for (let timeS = 0; timeS < seconds; timeS += 4) {
      const { network, flows, frequenciesHz } = observe(grid.simulator.circuit);
      const telemetry = {
        frequencyHz: (id) => frequenciesHz[Number(id) - 1],
        mw: (id, end) =>
          end ? flows.branches[0][end === 'from' ? 'pFromMw' : 'pToMw'] : byId(flows.generators)[id].pMw,
        range: (id) => ({ min: 0, max: byId(network.generators)[id].maxMw }),
        ...loop.faults,
      };
      controller.arrange(network);
      for (const command of controller.run({ lengthS: 4, telemetry, advice: loop.advice })) {
        loop.sent.push(command);
        controller.confirm(command);
        if (!loop.isDeaf) grid.simulator.order(command.element, command.pMw);
      }
      grid.wait(4);
    }
  }
  return loop;
}

const outputs = ({ seen }) => ['G1', 'G2'].map((id) => seen('generators', id).pMw);
const near = (...values) => values.map((mw) => expect.closeTo(mw, -0.8));

it("finds a load's whole step in its own area's error, and none in the other's", () => {
  const loop = closedLoop({ ...TIE_LINE_BIAS, mode: 'off' });
  loop.act('set-load', 'L2', { pMw: 240 });
  loop.run(120);
  expect(loop.controller.zones.map(({ errorMw }) => errorMw)).toEqual([expect.closeTo(0, 0), expect.closeTo(-40, 0)]);
  expect(loop.sent).toEqual([]);
});

it('has each area meet its own load, and restores frequency and the tie', () => {
  const loop = closedLoop(TIE_LINE_BIAS);
  loop.act('set-load', 'L2', { pMw: 240 });
  loop.run(400);
  expect([outputs(loop), loop.hertz()]).toEqual([near(300, 240), [expect.closeTo(50, 1.7)]]);
});

it('holds each island by itself, the smaller a little fast', () => {
  const loop = closedLoop(TIE_LINE_BIAS, twoStations({ buses, first: { pMw: 330 }, second: { pMw: 170 } }));
  loop.act('open', '1-2');
  loop.run(500);
  expect(loop.hertz()).toEqual([expect.closeTo(50, 1.7), expect.closeTo(50.025, 1.7)]);
});

it('goes to the base points at the slower ramp rate without upsetting frequency, and shares by participation', () => {
  const loop = closedLoop(
    { mode: 'economic' },
    twoStations({ first: { rampMwPerMin: 90 }, second: { rampMwPerMin: 15 } }),
  );
  loop.advice = new Map([
    ['G1', { basePointMw: 360, participation: 0.25 }],
    ['G2', { basePointMw: 140, participation: 0.75 }],
  ]);
  loop.run(120);
  expect([outputs(loop), loop.hertz()]).toEqual([near(328, 172), [expect.closeTo(50, 2)]]);
  loop.act('set-load', 'L1', { pMw: 340 });
  loop.run(500);
  expect(outputs(loop)).toEqual(near(370, 170));
});

it('sends nothing within its dead band', () => {
  const loop = closedLoop();
  loop.act('set-load', 'L1', { pMw: 301.5 });
  loop.wait(60);
  loop.run(400);
  expect(loop.sent).toEqual([]);
});

it('does not wind up on units that do not follow', () => {
  const loop = closedLoop();
  loop.isDeaf = true;
  loop.act('set-load', 'L1', { pMw: 340 });
  loop.run(1200);
  const highest = Math.max(...loop.sent.filter(({ element }) => element === 'G1').map(({ pMw }) => pMw));
  expect(highest).toBeLessThan(324 + 0.15 * 600 + 1);
});

it('leaves alone a unit that an operator has, or that is below its minimum', () => {
  const loop = closedLoop({}, twoStations({ second: { minMw: 250 } }));
  loop.controller.manual.add('G1');
  loop.act('set-load', 'L1', { pMw: 320 });
  loop.run(40);
  const units = [{ state: 'manual' }, { state: 'below-minimum' }];
  expect([loop.controller.zones, loop.sent]).toMatchObject([[{ state: 'suspended', units }], []]);
});

it.each([
  [{ frequencyHz: () => undefined }, 'no good frequency'],
  [{ frequencyHz: (id) => (id === '1' ? 49.9 : 49.2) }, 'disagree'],
  [{ frequencyHz: () => 25 }, 'more than 2 Hz'],
  [{ mw: (id, end) => (end ? undefined : 250) }, 'tie 1-2'],
])('suspends itself on bad telemetry, and resumes: %#', (faults, words) => {
  const loop = closedLoop(TIE_LINE_BIAS);
  loop.faults = faults;
  loop.act('set-load', 'L1', { pMw: 340 });
  loop.run(40);
  const suspended = { state: 'suspended', reason: expect.stringContaining(words) };
  expect([loop.controller.zones, loop.sent]).toMatchObject([[suspended, suspended], []]);
  loop.faults = {};
  loop.run(400);
  expect(outputs(loop)).toEqual(near(340, 200));
});

it('resumes from where its units were moved to while it was suspended', () => {
  const loop = closedLoop();
  loop.run(8);
  loop.faults = { frequencyHz: () => undefined };
  loop.act('set-output', 'G1', { pMw: 400 });
  loop.act('set-output', 'G2', { pMw: 100 });
  loop.run(120);
  loop.faults = {};
  loop.run(120);
  expect(outputs(loop)).toEqual(near(400, 100));
});

describe('the zones', () => {
  const options = frequencyControlOptionsSchema.parse({ areas: { A: { exportMw: 50 } } });
  const zonesOf = (more) => findZones(twoStations({ buses, ...more }), options);

  it('count a DC line and a closed switch between areas as ties', () => {
    const [{ ties }] = zonesOf({
      buses: [...buses, bus('3', { area: 'B' })],
      dcLines: [{ id: 'DC', from: '2', to: '1', pFromMw: 30, pToMw: -29 }],
      switches: [
        { id: 'S', from: '1', to: '3' },
        { id: 'open', from: '1', to: '2', closed: false },
      ],
    });
    expect(ties.map(({ element, end }) => `${element} ${end}`)).toEqual(['1-2 from', 'DC to', 'S from']);
  });

  it.each([
    [20, [50, -50, 0]],
    [200, [0, 0]],
  ])('with %d MW of plant in an island of its own are scheduled to export %j', (maxMw, exportsMw) => {
    const generators = [...twoStations().generators, unit('3', 10, { maxMw })];
    const zones = zonesOf({ buses: [...buses, bus('3', { area: 'B' })], generators });
    expect(zones.map(({ scheduledExportMw }) => scheduledExportMw)).toEqual(exportsMw);
  });
});
