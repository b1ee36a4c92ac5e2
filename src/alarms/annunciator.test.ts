import { alarmsSchema } from '../settings/alarm-settings';
import { alarmId } from './alarm';
import * as actions from './alarm-actions';
import { Annunciator } from './annunciator';
import { groupFloods } from './flood';

const ID = 'overload:A-B';
const overload = (pct, more = {}) => ({
  kind: 'overload',
  element: 'A-B',
  priority: 'medium',
  message: `${pct} %`,
  excess: pct / 100 - 1,
  ...more,
});
const trip = { kind: 'trip', element: 'A-B', priority: 'high', message: 'open' };

/** Times are in seconds. */
function panel(settings = {}) {
  const events = [];
  const annunciator = new Annunciator(alarmsSchema.parse(settings), (event) => events.push(event));
  return {
    annunciator,
    changes: () => events.splice(0).map(({ change }) => change),
    report: (time, conditions, source = 'estimate', keepsOld = false) =>
      annunciator.report(source, conditions, 1000 * time, keepsOld),
    tick: (time) => annunciator.tick(1000 * time),
    state: (id = ID) => annunciator.find(id)?.state,
    act(time, action, id = ID) {
      const alarm = annunciator.find(id);
      annunciator.change(alarm, action.change, action.changes(alarm, 'ann'), 1000 * time, 'ann');
    },
  };
}

it('is normal again only when it has both cleared and been acknowledged, in either order', () => {
  const { report, act, state } = panel();
  const states = [
    () => report(0, [overload(105)]),
    () => act(1, actions.acknowledge),
    () => report(2, []),
    () => report(3, [overload(105)]),
    () => report(4, []),
    () => act(5, actions.acknowledge),
  ].map((step) => (step(), state()));
  expect(states).toEqual(['unacknowledged', 'acknowledged', 'normal', 'unacknowledged', 'returned', 'normal']);
});

it('is raised above 100 % and clears below 98 %', () => {
  const { report, state } = panel();
  const states = [99, 101, 99, 97.9, 99].map((pct, time) => (report(time, [overload(pct)]), state()));
  expect(states).toEqual([undefined, 'unacknowledged', 'unacknowledged', 'returned', 'returned']);
});

it('waits out its delays, which start again after a break', () => {
  const { report, tick, changes } = panel({ kinds: { overload: { onDelayS: 5, offDelayS: 3 } } });
  report(0, [overload(105)]);
  report(4, []);
  report(6, [overload(105)]);
  tick(10.9);
  expect(changes()).toEqual([]);
  tick(11);
  expect(changes()).toEqual(['raised']);
  report(12, []);
  tick(14.9);
  expect(changes()).toEqual([]);
  tick(15);
  expect(changes()).toEqual(['cleared']);
});

it('is announced again when its priority rises, but not when it falls and rises back', () => {
  const { report, act, changes, state } = panel();
  report(0, [overload(105)]);
  act(1, actions.acknowledge);
  for (const [time, priority] of [
    [2, 'critical'],
    [3, 'medium'],
    [4, 'critical'],
  ])
    report(time, [overload(120, { priority })]);
  expect(changes()).toEqual(['raised', 'acknowledged', 'raised']);
  expect(state()).toBe('unacknowledged');
});

it('takes its priority from the settings, where they give one', () => {
  const { report, annunciator } = panel({ kinds: { overload: { priority: 'low' } } });
  report(0, [overload(105)]);
  expect(annunciator.find(ID).priority).toBe('low');
});

it('stays quiet on the shelf, and asks again when its time is up', () => {
  const { report, act, tick, changes, state } = panel();
  report(0, [overload(105)]);
  act(1, actions.shelveUntil(600_000));
  report(100, []);
  report(200, [overload(105)]);
  tick(599);
  expect(changes()).toEqual(['raised', 'shelved', 'cleared', 'raised-quietly']);
  tick(600);
  expect([changes(), state()]).toEqual([['unshelved'], 'unacknowledged']);
});

it('stays out of service until it is returned, and is then gone if it has cleared', () => {
  const { report, act, tick, state } = panel();
  report(0, [overload(105)]);
  act(1, actions.takeOutOfService);
  report(2, []);
  tick(1e6);
  expect(state()).toBe('out-of-service');
  act(1e6, actions.returnToService);
  expect(state()).toBe('normal');
});

it('holds a value that is raised three times in a minute until it has stayed away for a minute', () => {
  const { report, tick, changes, annunciator } = panel();
  for (let time = 0; time < 40; time += 2) report(time, time % 4 === 0 ? [overload(105)] : []);
  expect(changes()).toEqual(['raised', 'cleared', 'raised', 'cleared', 'raised']);
  expect(annunciator.find(ID)).toMatchObject({ active: true, chattering: true });
  tick(38 + 60);
  expect(annunciator.find(ID)).toMatchObject({ active: false, chattering: false });
});

it('marks a breaker that chatters, but follows its every move', () => {
  const { report, changes, annunciator } = panel();
  for (let time = 0; time < 8; time++) report(time, time % 2 === 0 ? [trip] : []);
  expect(changes()).toEqual(Array(4).fill(['raised', 'cleared']).flat());
  expect(annunciator.find('trip:A-B').chattering).toBe(true);
});

it('is one alarm when two studies find it, and clears when both have stopped', () => {
  const { report, changes } = panel();
  report(0, [overload(105)], 'estimate');
  report(1, [overload(106)], 'flow');
  report(2, [], 'estimate');
  expect(changes()).toEqual(['raised']);
  report(3, [], 'flow');
  expect(changes()).toEqual(['cleared']);
});

it('is not cleared by a result that is in doubt', () => {
  const { report, annunciator } = panel();
  report(0, [overload(105)]);
  annunciator.markStale('estimate', true, 1000);
  report(1, [overload(50)], 'estimate', true);
  expect(annunciator.find(ID)).toMatchObject({ active: true, stale: true });
});

it('comes back after a restart as it was, and is not announced again', () => {
  const before = panel();
  before.report(0, [overload(105)]);
  before.act(1, actions.acknowledge);
  const { annunciator, report, tick, changes, state } = panel();
  annunciator.restore(JSON.parse(JSON.stringify(before.annunciator.all())));
  tick(5);
  report(6, [overload(105)]);
  expect([changes(), state()]).toEqual([[], 'acknowledged']);
  report(7, []);
  expect(state()).toBe('normal');
});

it('announces the worst ten of a flood and one alarm for the rest, and releases those that outlast it', () => {
  const { report, changes, state, annunciator } = panel();
  const findings = Array.from({ length: 1000 }, (_, k) => overload(101 + k, { element: `L${k}` }));
  report(0, groupFloods(findings, 10));
  expect(changes().filter((change) => change === 'raised')).toHaveLength(11);
  expect([state('overload:L990'), state('overload:L989')]).toEqual(['unacknowledged', 'suppressed']);
  expect(annunciator.find('overload:L0').cause).toBe('flood:overload');
  report(1, groupFloods(findings.slice(0, 1), 10));
  expect(['overload:L0', 'overload:L1', 'flood:overload'].map(state)).toEqual(['unacknowledged', 'normal', 'returned']);
});

it('has an id that is one level of a topic, and differs for every element', () => {
  const ids = ['a/b', 'a+b', 'a#b', 'a b', 'a~2fb', 'Zürich'].map((element) => alarmId({ kind: 'trip', element }));
  expect(ids).toEqual(['trip:a~2fb', 'trip:a~2bb', 'trip:a~23b', 'trip:a~20b', 'trip:a~7e2fb', 'trip:Zürich']);
});
