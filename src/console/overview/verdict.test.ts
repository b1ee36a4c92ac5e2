import { equipment, gridWith } from '../grid/small-grid.fixture';
import { verdictOn } from './verdict';

const ok = (summary = {}) => ({ health: 'ok', summary });
const HEALTHY = { estimate: ok(), contingency: ok({ outages: 4 }), fault: ok(), stability: ok(), margin: ok() };

function word({ studies = {}, ...changes }) {
  const known = { connection: 'live', grid: gridWith(), alarms: new Map(), studies: { ...HEALTHY, ...studies } };
  return verdictOn(equipment.network, { ...known, ...changes }).word;
}

it.each([
  ['Secure', 'nothing is found', {}],
  ['Secure', 'a study other than the outages is turned off', { studies: { stability: undefined } }],
  ['Not known', 'the connection is lost', { connection: 'lost' }],
  ['Not known', 'the estimate is stale', { studies: { estimate: { health: 'stale' } } }],
  ['Not assessed', 'the outages are turned off', { studies: { contingency: undefined } }],
  ['Not assessed', 'a clean result is stale', { studies: { fault: { health: 'stale', summary: { overduties: 0 } } } }],
  ['Not assessed', 'a part of the estimate is in doubt', { studies: { estimate: ok({ busesInDoubt: 2 }) } }],
  ['Not assessed', 'a fault could not be simulated', { studies: { stability: ok({ stable: null }) } }],
  ['Not secure', 'an outage has no solution', { studies: { contingency: ok({ diverged: 1 }) } }],
  ['Not secure', 'a breaker is over its rating', { studies: { fault: ok({ overduties: 1 }) } }],
  ['Not secure', 'a fault is unstable', { studies: { stability: ok({ unstableFaults: 1 }) } }],
  ['Not secure', 'the voltage margin is thin', { alarms: new Map([['a', { kind: 'voltage-margin', active: true }]]) }],
  ['Limits passed', 'a line is overloaded', { grid: gridWith({ CD: { loadingPct: 101 } }) }],
  ['Limits passed', 'load is cut off', { studies: { estimate: ok({ lostLoadMw: 5 }) } }],
])('says "%s" when %s', (expected, _, known) => expect(word(known)).toBe(expected));
