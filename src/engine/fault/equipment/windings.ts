// How each transformer is wound, and from that how far each bus lags in 30° hours.
import { Linknet } from '../../linear/linknet';
import { indexById } from '../../network/elements';
import type { Branch, Network } from '../../network/network';
import type { Winding } from '../../network/sequence-data';
import { OFF, closedTerminals } from '../../network/topology';
import type { Assumptions } from './assumptions';

const HOURS = 12;
const DEGREES_PER_HOUR = 30;
const EARTHED_STAR: Winding = { connection: 'earthed-star' };
const DELTA: Winding = { connection: 'delta' };

export interface Windings {
  from: Winding;
  to: Winding;
  /** The hours by which the `to` side lags, beyond the shift that the sequence networks hold. */
  clock: number;
  isClockAssumed: boolean;
  /** At 2, 6 and 10 o'clock one winding is turned round, and so is the zero sequence. */
  isReversed: boolean;
}

const onTheDial = (hours: number) => ((hours % HOURS) + HOURS) % HOURS;

/** The part of a branch's shift that comes from its vector group, in hours. */
function hoursInShift({ shiftDeg, transformer }: Branch): number {
  const hours = Math.round(shiftDeg / DEGREES_PER_HOUR);
  return !transformer?.phaseShifter && Math.abs(shiftDeg - hours * DEGREES_PER_HOUR) < 0.01 ? hours : 0;
}

/** What the rest of the model tells of a transformer whose windings are not given. */
class Surroundings {
  private readonly machineBuses: Set<string>;
  private readonly neighbours = new Map<string, Set<string>>();
  private readonly lowestLeg = new Map<string, Branch>();

  constructor(private readonly network: Network) {
    this.machineBuses = new Set(network.generators.flatMap(({ kind, bus }) => (kind === 'equivalent' ? [] : bus)));
    for (const { from, to } of [...network.branches, ...network.switches]) {
      this.meet(from, to);
      this.meet(to, from);
    }
    for (const leg of network.branches) {
      const group = leg.transformer?.group;
      if (group === undefined) continue;
      const rival = this.lowestLeg.get(group);
      if (!rival || this.kv(leg.from) <= this.kv(rival.from)) this.lowestLeg.set(group, leg);
    }
  }

  kv(bus: string): number {
    return this.network.buses[indexById(this.network.buses).get(bus) ?? OFF].baseKv;
  }

  isTransformer({ transformer, sequence, ratio, shiftDeg, from, to }: Branch): boolean {
    if (transformer ?? sequence?.fromWinding ?? sequence?.toWinding) return true;
    const [fromKv, toKv] = [this.kv(from), this.kv(to)];
    return ratio !== 1 || shiftDeg !== 0 || (fromKv > 0 && toKv > 0 && Math.abs(fromKv / toKv - 1) > 0.1);
  }

  usualWindings(branch: Branch, assumptions: Assumptions): [from: Winding, to: Winding] {
    const { id, from, to, transformer, sequence } = branch;
    const isBlank = !sequence?.fromWinding && !sequence?.toWinding;
    if (isBlank && transformer?.group !== undefined && this.lowestLeg.get(transformer.group) === branch) {
      assumptions.note('tertiary', id);
      return [DELTA, EARTHED_STAR];
    }
    const isLeg = transformer?.group !== undefined;
    if (isBlank && !isLeg && this.stepsUp(from, to) !== this.stepsUp(to, from)) {
      assumptions.note('unitWindings', id);
      return this.stepsUp(from, to) ? [DELTA, EARTHED_STAR] : [EARTHED_STAR, DELTA];
    }
    if (!sequence?.fromWinding || (!sequence.toWinding && !isLeg)) assumptions.note('windings', id);
    return [EARTHED_STAR, EARTHED_STAR];
  }

  private stepsUp(bus: string, other: string): boolean {
    return this.neighbours.get(bus)?.size === 1 && this.kv(bus) <= this.kv(other);
  }

  private meet(bus: string, other: string): void {
    if (this.machineBuses.has(bus))
      this.neighbours.set(bus, (this.neighbours.get(bus) ?? new Set<string>()).add(other));
  }
}

/** Of each branch that is a transformer. Unless `keepsShifts`, a vector group given as a shift joins the clock. */
export function resolveWindings(
  network: Network,
  keepsShifts: boolean,
  assumptions: Assumptions,
): (Windings | undefined)[] {
  const surroundings = new Surroundings(network);
  return network.branches.map((branch) => {
    if (!surroundings.isTransformer(branch)) return undefined;
    const { sequence } = branch;
    const usual = surroundings.usualWindings(branch, assumptions);
    const [from, to] = [sequence?.fromWinding ?? usual[0], sequence?.toWinding ?? usual[1]];
    const shifted = hoursInShift(branch);
    const isStarDelta = (from.connection === 'delta') !== (to.connection === 'delta');
    const isClockAssumed = isStarDelta && sequence?.clock === undefined && shifted % 2 === 0;
    if (isClockAssumed) assumptions.note('clock', branch.id);

    const rise = surroundings.kv(branch.to) - surroundings.kv(branch.from);
    const isFromLower = rise === 0 ? from.connection === 'delta' : rise > 0;
    const assumed = isFromLower ? -1 : 1;
    const own = isClockAssumed ? assumed : (sequence?.clock ?? 0);
    const clock = onTheDial(keepsShifts ? own : own + shifted);
    return { from, to, clock, isClockAssumed, isReversed: onTheDial(own + shifted) % 4 === 2 };
  });
}

/** The hours by which each model bus lags the first of `roots` that it is joined to. */
export function busClocks(
  network: Network,
  windings: readonly (Windings | undefined)[],
  roots: readonly number[],
  assumptions: Assumptions,
): Int32Array {
  const { branchFrom, branchTo, switchFrom, switchTo } = closedTerminals(network);
  const graph = new Linknet(network.buses.length, [...branchFrom, ...switchFrom], [...branchTo, ...switchTo]);
  const clocks = new Int32Array(network.buses.length).fill(OFF);

  // An assumed clock number is crossed last, and so only where no known way leads.
  const known: [bus: number, clock: number][] = [];
  const doubtful = roots.map((bus): [number, number] => [bus, 0]).reverse();
  for (let next = doubtful.pop(); next; next = known.pop() ?? doubtful.pop()) {
    const [bus, clock] = next;
    if (clocks[bus] !== OFF) continue;
    clocks[bus] = clock;
    for (let end = graph.first[bus]; end >= 0; end = graph.next[end]) {
      const crossed = windings.at(end >> 1);
      const hours = (end % 2 === 0 ? 1 : -1) * (crossed?.clock ?? 0);
      (crossed?.isClockAssumed ? doubtful : known).push([graph.far[end], onTheDial(clock + hours)]);
    }
  }

  const check = (id: string, from: number, to: number, hours = 0) => {
    if (from === OFF || to === OFF || clocks[from] === OFF) return;
    if (onTheDial(clocks[from] + hours) !== clocks[to]) assumptions.note('clockLoop', id);
  };
  network.branches.forEach(({ id }, k) => check(id, branchFrom[k], branchTo[k], windings[k]?.clock));
  network.switches.forEach(({ id }, k) => check(id, switchFrom[k], switchTo[k]));
  return clocks.map((clock) => Math.max(clock, 0));
}
