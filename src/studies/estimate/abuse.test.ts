// Errors are against the simulated field's true state, in each meter's own σ: the meters themselves are at 1.
import { runFlow } from '../../engine/flow';
import { expectVoltages } from '../../engine/estimation/metering.fixture';
import { FIELD_LINKS } from '../../training/field/wiring';
import { ControlRoom, chance, isAnalogue, isBreaker, pointAt, points } from './control-room.fixture';
import { study } from '.';

const named = (alarms) => alarms.map(({ kind, element }) => `${kind} ${element}`);
const losing = (isLost) => (point, value, k) => (isAnalogue(point) && isLost(point, k) ? NaN : value);

function expectCloserThanTheMeters(room) {
  expect(room.result.status).toBe('solved');
  expect(room.errors.count).toBeGreaterThan(0.6 * room.measurements.length);
  expect(room.errors.typical).toBeLessThan(0.75);
  expect(room.errors.voltage).toBeLessThan(1);
}

function running(seed = 1) {
  const room = new ControlRoom(seed);
  room.cycle();
  return room;
}

it('raises nothing on a sound grid, and hands on a network whose load flow is the estimate', () => {
  const room = running();
  for (let cycle = 0; cycle < 15; cycle++) {
    room.cycle();
    expect(room.alarms).toEqual([]);
  }
  expectCloserThanTheMeters(room);
  expectVoltages(runFlow(room.estimated, { start: 'flat' }), room.result, 5);
});

describe('under abuse', () => {
  it.each([1, 2, 3])('stays closer to the truth than the meters with 30 %% of the points lost (%i)', (seed) => {
    const [room, draw] = [new ControlRoom(seed), chance(seed)];
    room.cycle(losing(() => draw() < 0.3));
    expectCloserThanTheMeters(room);
    expect(room.result.rejected).toEqual([]);
  });

  it.each(FIELD_LINKS)('does so with the link %s lost while the load grows', (link) => {
    const room = running();
    room.act({ type: 'scale-load', factor: 1.04 });
    room.cycle(losing((point) => point.link === link));
    expectCloserThanTheMeters(room);
  });

  it('says where it is blind when a region is lost', () => {
    const room = running();
    room.cycles(
      3,
      losing(({ element }) => /PEN|LYD|CPE/.test(element)),
    );
    expect(room.result.doubts).toMatchObject([
      { kind: 'unobservable', buses: ['MRL110', 'PEN110', 'LYD110', 'CPE110'] },
    ]);
    expect(named(room.alarms)).toEqual(['unobservable MRL110']);
    expectCloserThanTheMeters(room);
  });

  it('says that it cannot be trusted with one small link left, and recovers', () => {
    const room = running();
    expect(study.failure(room.cycle(losing(({ link }) => link !== 'modbus-2')))).toMatch(
      /cannot be trusted.*unobservable/,
    );
    room.cycle();
    expectCloserThanTheMeters(room);
  });

  it.each([1, 2, 3])('stays closer with 2 %% gross errors, of 10 to 1,000 σ (%i)', (seed) => {
    const [room, draw] = [new ControlRoom(seed), chance(seed)];
    const error = ({ accuracy }) => accuracy * 10 ** (1 + 2 * draw()) * Math.sign(draw() - 0.5);
    room.cycle((point, value) => (isAnalogue(point) && draw() < 0.02 ? value + error(point) : value));
    expect(room.result.rejected.length).toBeGreaterThan(4);
    expect(room.result.topologyErrors).toEqual([]);
    expectCloserThanTheMeters(room);
  });

  it.each([
    ['ASH-MID-1', 'open'],
    ['PEN-CPE-1', 'open'],
    ['MID-BC', 'open'],
    ['CRN-BC', 'close'],
    ['FDY-C1', 'open'],
  ])('names %s when it is made to %s unreported, and loses no meter', (element, type) => {
    const room = running();
    const before = room.scan();
    room.act({ type, element });
    room.cycles(3, (point, value, k) => (isBreaker(point) ? before[k] : value));
    expect(named(room.alarms).filter((alarm) => !/overload|voltage/.test(alarm))).toEqual([
      `topology-error ${element}`,
    ]);
    expect(room.result.rejected).toEqual([]);
    expectCloserThanTheMeters(room);
    expect(room.cycle().topologyErrors).toEqual([]);
  });

  it('names an open line that has lost its MW meters, though blaming one load would also fit', () => {
    const room = running();
    const before = room.scan();
    room.act({ type: 'open', element: 'STN-DNW-1' });
    const isLost = ({ id }) => /^(STN-DNW-1\.\w+\.mw$|STN-L1|STN-T1\.\w+\.mw$|STN-CRN-1\.from\.mw$)/.test(id);
    room.cycles(3, (point, value, k) => (isBreaker(point) ? before[k] : losing(isLost)(point, value)));
    expect(room.result).toMatchObject({ topologyErrors: [{ element: 'STN-DNW-1', closed: false }], rejected: [] });
    expectCloserThanTheMeters(room);
  });

  it('names an open line that has no meters left, by the two loads that would otherwise be blamed', () => {
    const room = running();
    const before = room.scan();
    room.act({ type: 'open', element: 'FDY-OLD-1' });
    const isLost = ({ id }) => /^(FDY-OLD-1|CRN-FDY-1|(FDY|OLD)-L1\.mvar)/.test(id);
    room.cycles(3, (point, value, k) => (isBreaker(point) ? before[k] : losing(isLost)(point, value)));
    expect(room.result).toMatchObject({ topologyErrors: [{ element: 'FDY-OLD-1', closed: false }], rejected: [] });
  });

  it('believes a status that turns false for five cycles, then names it until it is mended', () => {
    const room = running();
    const falsely = (point, value) => (isBreaker(point) && point.element === 'NGT-MID-1' ? 0 : value);
    expect(room.cycles(5, falsely)).toMatchObject({ settling: true, topologyErrors: [] });
    expect(room.alarms).toEqual([]);
    room.cycles(12, falsely);
    expect(named(room.alarms)).toEqual(['topology-error NGT-MID-1']);
    expectCloserThanTheMeters(room);
    expect(room.cycle()).toMatchObject({ settling: false, topologyErrors: [], rejected: [] });
  });
});

describe('just after a trip', () => {
  const isFast = ({ link }) => link === 'opcua' || link === 'mqtt';
  const arrivals = {
    "only one end's status": (point) => isBreaker(point) && point.end === 'from',
    'only the analogues': (point) => !isBreaker(point),
    'only two of the links': isFast,
    'only the other two': (point) => !isFast(point),
  };

  it.each(Object.keys(arrivals))('keeps the line open, and raises only the true overload, when %s arrived', (order) => {
    const room = running();
    const before = room.scan();
    room.act({ type: 'open', element: 'NGT-MID-1' });
    for (let cycle = 0; cycle < 3; cycle++) {
      room.cycle((point, value, k) => (cycle === 2 || arrivals[order](point) ? value : before[k]));
      expect(room.result.branches[0]).toMatchObject({ id: 'NGT-MID-1', pFromMw: expect.closeTo(0, 0) });
      expect(named(room.alarms).filter((alarm) => alarm !== 'overload NGT-MID-2')).toEqual([]);
    }
    expect(named(room.alarms)).toEqual(['overload NGT-MID-2']);
    expect(room.result.suspects).toEqual([]);
  });

  it('waits two cycles, and no more, on scans that are torn with no breaker to show for it', () => {
    const room = running();
    const before = room.scan();
    room.act({ type: 'open', element: 'SLT-G1' });
    const torn = (point, value, k) => (isBreaker(point) || isFast(point) ? before[k] : value);
    expect([1, 2, 3].map(() => room.cycle(torn).settling)).toEqual([true, true, false]);
  });
});

describe('a meter', () => {
  const point = pointAt('MID-STN-1', 'mw', 'from');
  const offBy = (sigmas) => (each, value) => (each === point ? value + sigmas * point.accuracy : value);

  it('is suspect once rejected, alarmed on the third time, and returns when it heals', () => {
    const room = running();
    expect(room.cycle(offBy(30)).suspects).toMatchObject([{ id: point.id, verdict: 'gross', confirmed: false }]);
    expect(room.alarms).toEqual([]);
    room.cycles(2, offBy(30));
    expect(named(room.alarms)).toEqual([`suspect-meter ${point.id}`]);
    expect(room.cycle()).toMatchObject({ rejected: [], suspects: [{ verdict: 'healing' }] });
    expect(room.cycles(2).suspects).toEqual([]);
  });

  it('is reported for a steady bias that is too small to be rejected', () => {
    const room = running();
    const { suspects } = room.cycles(16, offBy(3.2));
    expect(suspects).toMatchObject([{ id: point.id, verdict: 'biased' }]);
    expect(suspects[0].bias / point.accuracy).toBeCloseTo(3.2, -0.3);
    expect(room.alarms[0].message).toMatch(/reads steadily .* MW too high/);
  });

  it('is reported for a reversed sign', () => {
    const room = running();
    room.cycles(3, (each, value) => (each === point ? -value : value));
    expect(room.alarms).toMatchObject([{ element: point.id, message: expect.stringContaining('sign reversed') }]);
  });

  it('puts its bus in doubt for as long as it stays where it jumped to, if no other can check it', () => {
    const room = running();
    const lone = pointAt('TRN-G2', 'mw');
    const reading = (sigmas) => (each, value) => {
      if (each === pointAt('TRN-G1', 'mw')) return NaN;
      return each === lone ? value + sigmas * lone.accuracy : value;
    };
    expect(room.cycles(3, reading(0))).toMatchObject({ critical: expect.arrayContaining([lone.id]), doubts: [] });
    expect(room.cycles(4, reading(60)).doubts).toMatchObject([{ kind: 'ambiguous', confirmed: true }]);
    expectCloserThanTheMeters(room);
    expect(room.cycle(reading(0)).doubts).toEqual([]);
  });

  it('is one alarm among many', () => {
    const room = running();
    const wrong = new Set(
      points.filter(({ quantity, end }) => quantity === 'mw' && end === 'to').filter((_, k) => k % 5 === 0),
    );
    room.cycles(3, (each, value) => (wrong.has(each) ? value + 40 * each.accuracy : value));
    expect(room.result.suspects).toHaveLength(wrong.size);
    expect(named(room.alarms)).toEqual(['suspect-meters estimate']);
  });
});
