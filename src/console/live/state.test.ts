import fc from 'fast-check';

import { gridEvent, SNAPSHOT } from '../grid/small-grid.fixture';
import { eventParser } from './event-parser';
import { afterEvent, NOTHING_KNOWN } from './state';

const hello = { type: 'hello', at: SNAPSHOT.at, modelVersion: 1, studies: [], alarms: [], links: [] };
const alarm = (state) => ({ type: 'alarm', alarm: { id: 'overload:AB', state, message: 'data: a\nb' } });
const after = (...events) => events.reduce(afterEvent, NOTHING_KNOWN);

it('reads the same events wherever the stream is cut', () => {
  const events = [hello, alarm('unacknowledged'), gridEvent()];
  const text = events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join('');
  const isWhole = (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), text.length];
    const parse = eventParser();
    expect(edges.slice(1).flatMap((end, k) => parse(text.slice(edges[k], end)))).toEqual(events);
  };
  fc.assert(fc.property(fc.array(fc.nat(text.length)), isWhole), { seed: 1, numRuns: 50 });
});

it('changes only the values that are sent, and leaves the earlier state as it was', () => {
  const before = after(hello, gridEvent());
  const snapshot = { ...SNAPSHOT, id: 8, afterSwitching: true };
  const { grid, lastSwitching } = afterEvent(before, { type: 'grid-changes', snapshot, indexes: [1], values: [0.9] });
  expect([grid.value('A', 'vmPu'), grid.value('B', 'vmPu'), before.grid.value('B', 'vmPu')]).toEqual([1, 0.9, 1]);
  expect(lastSwitching).toBe(8);
});

it('drops an alarm that is normal again', () => {
  expect(after(hello, alarm('returned')).alarms.size).toBe(1);
  expect(after(hello, alarm('returned'), alarm('normal')).alarms.size).toBe(0);
});

it('keeps no flow or alarm from before a new greeting', () => {
  const lost = { ...after(hello, gridEvent(), alarm('acknowledged')), connection: 'lost' };
  const state = afterEvent(lost, hello);
  expect(state).toMatchObject({ connection: 'live', recoveries: 1, alarms: new Map() });
  expect(state.grid.value('A', 'vmPu')).toBeUndefined();
});
