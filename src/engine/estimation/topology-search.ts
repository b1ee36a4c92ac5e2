// Before meters are blamed, the other status of the breakers among them is tried, and the fits are compared.
import type { Network } from '../network/network';
import { type Candidate, breakerCandidates } from './breaker-candidates';
import { withSwitchings } from './estimated-network';
import { type Evidence, type Fit, Fitter } from './fit';
import type { Switching } from './memory';
import { type Reading, isRejected } from './reading';

/** In rejected meters: what a correction must save, and what will do on a telling sign, or to keep one. */
const SAVING = { usual: 1.5, least: 0.5 };
/** Each trial is a whole estimate, so a large grid gets fewer. */
const TRIALS = { least: 3, most: 24, inBuses: 20_000 };
/** How many rivals of a correction are tried, if it leaves some of its cluster rejected. */
const MOST_RIVALS = 3;
/** With more rejected meters than this, a trial does not search for them all again. */
const MANY_REJECTED = 40;

export interface Topology {
  readonly corrections: readonly Switching[];
  readonly fit: Fit;
}

export class TopologySearch {
  private trialsLeft: number;
  private readonly tried = new Set<string>();

  constructor(
    private readonly reported: Network,
    private readonly evidence: Evidence,
    private best: Topology,
  ) {
    const affordable = Math.round(TRIALS.inBuses / best.fit.grid.size);
    this.trialsLeft = Math.max(TRIALS.least, Math.min(TRIALS.most, affordable));
  }

  /** Drops those of the `doubted` corrections that no longer pay, and makes those that do among the `eligible`. */
  run(doubted: readonly Switching[], isEligible: (candidate: Candidate) => boolean): Topology {
    for (const switching of doubted) this.best = this.trial({ switching, cluster: [], isTelling: false }) ?? this.best;
    const untried = (candidate: Candidate) => !this.tried.has(candidate.switching.element) && isEligible(candidate);
    for (let isImproved = true; isImproved;) {
      const candidates = breakerCandidates(this.best.fit, this.evidence).filter(untried);
      isImproved = candidates.some((candidate, k) => this.explain(candidate, candidates.slice(k + 1)));
    }
    return this.best;
  }

  private explain(candidate: Candidate, others: Candidate[]): boolean {
    let chosen = this.trial(candidate);
    if (!chosen) return false;
    const blamed = new Set(candidate.cluster.map(({ meter }) => meter.measurement));
    const isCleared = ({ fit }: Topology) =>
      !fit.readings.some((r) => isRejected(r) && blamed.has(r.meter.measurement));
    const rivals = others.filter((other) => other.cluster.some(({ meter }) => blamed.has(meter.measurement)));
    for (const rival of rivals.slice(0, MOST_RIVALS)) {
      if (isCleared(chosen)) break;
      const other = this.trial(rival);
      if (other && other.fit.cost < chosen.fit.cost) chosen = other;
      this.tried.delete(rival.switching.element);
    }
    this.best = chosen;
    return true;
  }

  private trialEvidence(cluster: readonly Reading[]): Evidence {
    const others = this.best.fit.readings.filter((reading) => isRejected(reading) && !cluster.includes(reading));
    if (others.length <= MANY_REJECTED) return this.evidence;
    return { ...this.evidence, setAside: new Set(others.map(({ meter }) => meter.measurement.id)) };
  }

  /** The fit with one more correction, or without it if it is already made; nothing if that is no better. */
  private trial({ switching, cluster, isTelling }: Omit<Candidate, 'score'>): Topology | undefined {
    if (this.trialsLeft === 0) return undefined;
    this.trialsLeft--;
    this.tried.add(switching.element);
    const others = this.best.corrections.filter(({ element }) => element !== switching.element);
    const isUndoing = others.length < this.best.corrections.length;
    const corrections = isUndoing ? others : [...others, switching];
    const fit = new Fitter(withSwitchings(this.reported, corrections), this.trialEvidence(cluster)).fit();
    const saving = (this.best.fit.cost - fit.cost) / this.evidence.threshold ** 2;
    const needed = isUndoing ? -SAVING.least : SAVING[isTelling ? 'least' : 'usual'];
    return saving > needed ? { corrections, fit } : undefined;
  }
}
