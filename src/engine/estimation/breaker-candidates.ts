// The breakers whose other status might explain some rejected meters, the likeliest first.
import type { ElementRef } from '../network/elements';
import type { Network } from '../network/network';
import { OFF } from '../network/topology';
import type { Evidence, Fit } from './fit';
import type { Switching } from './memory';
import { type Reading, isRejected } from './reading';
import { Surroundings, neighbourhoods } from './surroundings';
import { type Hypothesis, Witnesses } from './witnesses';

/** One rejected meter is likelier to be wrong than a breaker is. With no sign from the element, so are three. */
const LEAST_CLUSTER = { signed: 2, circumstantial: 4 };
const DEAD_PU = 0.1;
const SILENT_SIGMAS = 3.5;
/** One end's Mvar is often near 0 by chance. */
const LEAST_SILENT = 2;
const SILENCED_SCORE = 40;
/** For the voltage, which is taken as 1 pu. */
const SHUNT_LEEWAY = 0.2;
const LISTS = ['branches', 'switches', 'generators', 'loads', 'shunts', 'dcLines'] as const;

export interface Candidate {
  readonly switching: Switching;
  /** The rejected meters around it. */
  readonly cluster: readonly Reading[];
  /** Whether a meter reads just what the other status would give, which a wrong meter seldom does. */
  readonly isTelling: boolean;
  readonly score: number;
}

/** A bus with no voltage at the end of a branch, or a balance that is out by the size of a shunt. */
function isTellingSign(network: Network, { list, index }: ElementRef, { meter, residual }: Reading): boolean {
  const { kind, value } = meter.measurement;
  if (list === 'branches' || list === 'switches') return kind === 'v' && value < DEAD_PU;
  if (list !== 'shunts' || kind !== 'q' || meter.element.list === 'branches') return false;
  return Math.abs(Math.abs(residual / network.shunts[index].bMvar) - 1) < SHUNT_LEEWAY;
}

function isWorthATrial(network: Network, { list, index }: ElementRef, cluster: Reading[], threshold: number): boolean {
  const element = network[list][index];
  const isOpen =
    'closed' in element ? !element.closed : 'toClosed' in element && !(element.fromClosed && element.toClosed);
  const readsOpen = ({ meter: { measurement } }: Reading) =>
    measurement.element === element.id && Math.abs(measurement.value) <= threshold * measurement.sigma;
  return cluster.length >= LEAST_CLUSTER[isOpen || cluster.some(readsOpen) ? 'signed' : 'circumstantial'];
}

/** A wrong status upsets both ends of its element, and its own meters most of all. */
function scoreOf(network: Network, element: ElementRef, byEnd: Reading[][], { isMetered }: Hypothesis): number {
  const sizes = byEnd.map((readings) => readings.length);
  const isDisconnector = element.list === 'switches' && network.switches[element.index].kind === 'disconnector';
  return (Math.max(...sizes) + 2 * Math.min(...sizes)) * (isMetered ? 4 : 1) * (isDisconnector ? 0.9 : 1);
}

/**
 * The branches that carried power in the starting state, and now read 0 throughout. A fit can bend to that at the cost
 * of meters some way off, or of none. A stored case is weaker evidence than the last estimate, and needs such a cost.
 */
function silencedBranches({ grid, readings }: Fit, { threshold, isWarm }: Evidence): Set<number> {
  const [silenced, flowing] = [new Set<number>(), new Set<number>()];
  const troubled: number[] = [];
  for (const { meter, use, surprise } of readings) {
    if (meter.bus === OFF) continue;
    if (use === 'rejected' || use === 'unused') troubled.push(meter.bus);
    if (meter.element.list !== 'branches') continue;
    const { value, sigma } = meter.measurement;
    if (Math.abs(value) > SILENT_SIGMAS * sigma) flowing.add(meter.element.index);
    else if (surprise > threshold + SILENT_SIGMAS) silenced.add(meter.element.index);
  }
  const near = isWarm ? undefined : neighbourhoods(grid)(troubled);
  const isBorneOut = (branch: number) => !near || near.has(grid.branchFrom[branch]) || near.has(grid.branchTo[branch]);
  return new Set([...silenced].filter((branch) => !flowing.has(branch) && isBorneOut(branch)));
}

/**
 * For a branch that has no MW meter and reads 0 on all its others, if any: their number.
 * A fit can send any MW through such a branch at little cost.
 */
function silentMeters({ grid, readings }: Fit): (element: ElementRef) => number | undefined {
  const [all, silent] = [new Int32Array(grid.branchFrom.length), new Int32Array(grid.branchFrom.length)];
  for (const { meter } of readings) {
    if (meter.element.list !== 'branches') continue;
    const { kind, value, sigma } = meter.measurement;
    all[meter.element.index]++;
    if (kind !== 'p' && Math.abs(value) <= SILENT_SIGMAS * sigma) silent[meter.element.index]++;
  }
  return ({ list, index }) => (list === 'branches' && silent[index] === all[index] ? silent[index] : undefined);
}

export function breakerCandidates(fit: Fit, evidence: Evidence): Candidate[] {
  const { network } = fit.grid;
  const { threshold } = evidence;
  const silenced = silencedBranches(fit, evidence);
  const rejected = fit.readings.filter(isRejected);
  if (rejected.length === 0 && silenced.size === 0) return [];
  const surroundings = new Surroundings(network, rejected);
  const silentOn = silentMeters(fit);
  let witnesses: Witnesses | undefined;

  function candidate(element: ElementRef): Candidate | undefined {
    const cluster = surroundings.around(element);
    const isSilenced = element.list === 'branches' && silenced.has(element.index);
    const silent = silentOn(element);
    const hasSign =
      isSilenced ||
      (silent ?? 0) >= LEAST_SILENT ||
      cluster.some((reading) => isTellingSign(network, element, reading));
    const isCluster =
      silent === undefined
        ? isWorthATrial(network, element, cluster, threshold)
        : cluster.length >= LEAST_CLUSTER.signed;
    if (!hasSign && !isCluster) return undefined;
    const hypothesis = (witnesses ??= new Witnesses(fit, threshold)).hypothesis(element);
    if (!hypothesis) return undefined;

    const { isMetered, ...status } = hypothesis;
    const switching = { element: network[element.list][element.index].id, ...status };
    // A voltmeter can lose its supply, so a dead bus needs the branch's own meters at 0 as well.
    const isTelling = hasSign && (isMetered || element.list === 'shunts');
    if (!isTelling && !isCluster) return undefined;
    const score =
      scoreOf(network, element, surroundings.byEnd(element), hypothesis) + (isSilenced ? SILENCED_SCORE : 0);
    return { switching, cluster, isTelling, score };
  }

  const elements = LISTS.flatMap((list) => {
    const indexes = new Set([...surroundings.elementsOf(list), ...(list === 'branches' ? silenced : [])]);
    return [...indexes].map((index) => ({ list, index }));
  });
  return elements.flatMap((element) => candidate(element) ?? []).sort((a, b) => b.score - a.score);
}
