// Where an estimate is not to be relied on, and whether that leaves any of it to trust.
import { Linknet } from '../linear/linknet';
import { type Grid, OFF } from '../network/topology';
import type { Fit } from './fit';
import { CONFIRMING_CYCLES, type Memory } from './memory';
import { isRejected } from './reading';
import type { Doubt, EstimateResult, Suspect } from './result';
import { busesOf } from './surroundings';

/** So many rejected meters at one bus are not chance: the model is wrong there, or the scans are out of step. */
const CLUSTER = { least: 3, share: 0.4 };
const MOST_REJECTED = { share: 0.2, least: 5 };
const MOST_IN_DOUBT = 0.5;
const NAMED_BUSES = 5;

type Area = Omit<Doubt, 'confirmed'>;

/** The connected parts of a set of electrical buses, each as its model buses. */
function areasOf({ network, busOf, size, links }: Grid, kind: Doubt['kind'], buses: ReadonlySet<number>): Area[] {
  if (buses.size === 0) return [];
  const within = (ends: Int32Array) => ends.map((bus) => (buses.has(bus) ? bus : OFF));
  const partOf = new Linknet(size, within(links.earlier), within(links.later)).components().of;
  const areas = new Map<number, string[]>();
  network.buses.forEach(({ id }, k) => {
    if (!buses.has(busOf[k])) return;
    if (areas.get(partOf[busOf[k]])?.push(id) === undefined) areas.set(partOf[busOf[k]], [id]);
  });
  return [...areas.values()].map((ids) => ({ kind, buses: ids }));
}

function inconsistentBuses({ grid, readings }: Fit): Set<number> {
  const [all, rejected] = [new Int32Array(grid.size), new Int32Array(grid.size)];
  for (const reading of readings) {
    const { bus } = reading.meter;
    if (bus === OFF) continue;
    all[bus]++;
    if (isRejected(reading)) rejected[bus]++;
  }
  return new Set([...all.keys()].filter((bus) => rejected[bus] >= Math.max(CLUSTER.least, CLUSTER.share * all[bus])));
}

function ambiguousBuses({ grid, readings }: Fit, suspects: readonly Suspect[], jumps: Memory['jumps']): Set<number> {
  const alike = suspects.flatMap(({ id, lookalikes }) => (lookalikes.length > 0 ? [id, ...lookalikes] : []));
  const ids = new Set([...alike, ...jumps.map(({ id }) => id)]);
  const meters = ids.size === 0 ? [] : readings.filter(({ meter }) => ids.has(meter.measurement.id));
  const buses = meters.flatMap(({ meter }) => busesOf(grid.network, meter.element)).map((bus) => grid.busOf[bus]);
  return new Set(buses.filter((bus) => bus !== OFF));
}

export function findDoubts(fit: Fit, suspects: readonly Suspect[], jumps: Memory['jumps']): Area[] {
  const { grid, islands } = fit;
  const diverged = islands.flatMap(({ isSolved, problem }) => (isSolved ? [] : problem.model.buses));
  const unobservable = islands.flatMap(({ isSolved, gaps }) => (isSolved ? [...gaps.buses] : []));
  return [
    ...areasOf(grid, 'diverged', new Set(diverged)),
    ...areasOf(grid, 'inconsistent', inconsistentBuses(fit)),
    ...areasOf(grid, 'unobservable', new Set(unobservable)),
    ...areasOf(grid, 'ambiguous', ambiguousBuses(fit, suspects, jumps)),
  ];
}

/** An area is confirmed once one of its buses has been in doubt for some estimates in a row. */
export function confirmDoubts(areas: readonly Area[], before: Memory['doubted'], isAlone: boolean) {
  const known = new Map(before.map(({ bus, cycles }) => [bus, cycles]));
  const cyclesOf = (bus: string) => (known.get(bus) ?? 0) + 1;
  const isConfirmed = ({ kind, buses }: Area) =>
    isAlone || kind === 'diverged' || buses.some((bus) => cyclesOf(bus) >= CONFIRMING_CYCLES);
  return {
    doubts: areas.map((area): Doubt => ({ ...area, confirmed: isConfirmed(area) })),
    doubted: [...new Set(areas.flatMap(({ buses }) => buses))].map((bus) => ({ bus, cycles: cyclesOf(bus) })),
  };
}

/** "bus 4", "buses 4, 5" or "buses 4, 5, 6, 7, 8 and 12 more". */
export function nameBuses(buses: readonly string[]): string {
  const more = buses.length > NAMED_BUSES ? ` and ${buses.length - NAMED_BUSES} more` : '';
  return `${buses.length === 1 ? 'bus' : 'buses'} ${buses.slice(0, NAMED_BUSES).join(', ')}${more}`;
}

export function judge({ grid, readings }: Fit, doubts: readonly Area[]): Pick<EstimateResult, 'status' | 'reason'> {
  const live = grid.busOf.filter((bus) => bus !== OFF).length;
  const busesIn = (...kinds: Doubt['kind'][]) => [
    ...new Set(doubts.flatMap(({ kind, buses }) => (kinds.includes(kind) ? buses : []))),
  ];
  const [diverged, unobservable] = [busesIn('diverged'), busesIn('unobservable')];
  const doubted = busesIn('diverged', 'inconsistent', 'unobservable');
  const rejected = readings.filter(isRejected).length;
  const untrusted = (why: string) => ({
    status: 'untrusted' as const,
    reason: `The estimate cannot be trusted: ${why}.`,
  });

  if (diverged.length > MOST_IN_DOUBT * live) {
    const advice = 'Check the units and signs of the measurements, and the breakers.';
    return { status: 'diverged', reason: `The estimate does not converge at ${nameBuses(diverged)}. ${advice}` };
  }
  if (rejected >= Math.max(MOST_REJECTED.least, MOST_REJECTED.share * readings.length)) {
    const where = doubted.length > 0 ? `, above all at ${nameBuses(doubted)}` : '';
    return untrusted(`${rejected} of ${readings.length} measurements contradict the rest or the model${where}`);
  }
  if (unobservable.length > MOST_IN_DOUBT * live) {
    return untrusted(
      `the measurements leave ${unobservable.length} of ${live} buses unobservable: ${nameBuses(unobservable)}`,
    );
  }
  if (doubted.length > MOST_IN_DOUBT * live) {
    return untrusted(`${doubted.length} of ${live} buses are in doubt: ${nameBuses(doubted)}`);
  }
  return { status: 'solved' };
}
