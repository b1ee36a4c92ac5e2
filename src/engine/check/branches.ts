// Faults of lines, transformers and switches.
import { indexById } from '../network/elements';
import type { Branch, Network } from '../network/network';
import { crossedLimits, error, figure, type Finding, someOf, warning } from './finding';
import { groupBy } from '../groups';

/** Beyond these a figure is more likely in the wrong unit than true. */
const PLAUSIBLE = { leastRatio: 0.7, greatestRatio: 1.4, leastImpedancePu: 1e-7, greatestImpedancePu: 1000 };
/** 220 kV and 225 kV are one level under two names. */
const SAME_LEVEL = 0.05;
const SAME_RATIO = 0.025;
const SAME_SHIFT_DEG = 5;
const ROUNDING = 1e-4;

function* impedance({ id, rPu, xPu, transformer }: Branch): Iterable<Finding> {
  const magnitude = Math.hypot(rPu, xPu);
  if (magnitude === 0) {
    yield warning('no-impedance', id, 'The branch has no impedance, and joins its buses as a closed switch would.');
  } else if (magnitude < PLAUSIBLE.leastImpedancePu) {
    yield warning(
      'tiny-impedance',
      id,
      `An impedance of ${figure(magnitude)} pu costs the solution its accuracy. Make it 0, or a switch.`,
    );
  } else if (magnitude > PLAUSIBLE.greatestImpedancePu) {
    yield warning('huge-impedance', id, `The impedance is ${figure(magnitude)} pu. Is it in ohms?`);
  }
  // The star equivalent of a three-winding transformer may well have a negative leg.
  if (rPu < 0 && !transformer?.group) {
    yield warning(
      'negative-resistance',
      id,
      `The resistance is ${figure(rPu)} pu, so the branch makes power. Only an equivalent should.`,
    );
  }
}

function* ratings({ id, ratingMva = 0, emergencyRatingMva }: Branch): Iterable<Finding> {
  if (emergencyRatingMva === undefined || emergencyRatingMva >= ratingMva) return;
  const message = `The emergency rating, ${figure(emergencyRatingMva)} MVA, is below the normal one, ${figure(ratingMva)} MVA.`;
  yield warning('low-emergency-rating', id, message);
}

function* tapRange(id: string, what: string, value: number, least: number, most: number): Iterable<Finding> {
  yield* crossedLimits(id, `the ${what}`, '', least, most);
  if (least <= most && (value < least - ROUNDING || value > most + ROUNDING)) {
    yield warning(
      'tap-out-of-range',
      id,
      `The ${what} is ${figure(value)}, outside its taps of ${figure(least)} to ${figure(most)}.`,
    );
  }
}

function* taps({ id, ratio, shiftDeg, transformer = {} }: Branch): Iterable<Finding> {
  const { tapChanger, phaseShifter, impedanceCorrection } = transformer;
  if (ratio < PLAUSIBLE.leastRatio || ratio > PLAUSIBLE.greatestRatio) {
    yield warning(
      'odd-ratio',
      id,
      `The ratio is ${figure(ratio)}. It should be in per unit of the buses' base voltages, and so near 1.`,
    );
  }
  if (phaseShifter) {
    yield* tapRange(id, 'angle', shiftDeg, phaseShifter.minDeg, phaseShifter.maxDeg);
    yield* crossedLimits(id, 'the flow to hold', 'MW', phaseShifter.control?.minMw, phaseShifter.control?.maxMw);
  }
  if (tapChanger) {
    const { minRatio, maxRatio, positions, control } = tapChanger;
    yield* tapRange(id, 'ratio', ratio, minRatio, maxRatio);
    yield* crossedLimits(id, 'the voltage to hold', 'pu', control?.minVmPu, control?.maxVmPu);
    const band = control ? control.maxVmPu - control.minVmPu : Infinity;
    if (band >= 0 && band < (maxRatio - minRatio) / (positions - 1) - ROUNDING) {
      yield warning(
        'narrow-band',
        id,
        `The voltage band of ${figure(band)} pu is narrower than one tap, so the tap changer may hunt.`,
      );
    }
  }
  if (impedanceCorrection?.points.some(({ at }, k, points) => k > 0 && at < points[k - 1].at)) {
    yield error('unordered-points', id, 'The points of the impedance correction are not in rising order.');
  }
}

function* voltageLevels(network: Network): Iterable<Finding> {
  const index = indexById(network.buses);
  const kvOf = (bus: string) => network.buses[index.get(bus) ?? 0].baseKv;
  function* across({ id, from, to }: { id: string; from: string; to: string }, what: string, report: typeof error) {
    const [low, high] = [kvOf(from), kvOf(to)].sort((a, b) => a - b);
    if (low > 0 && high > low * (1 + SAME_LEVEL)) {
      yield report(
        'joins-voltage-levels',
        id,
        `This ${what} joins ${figure(high)} kV to ${figure(low)} kV, which only a transformer can.`,
      );
    }
  }
  for (const branch of network.branches)
    if (!branch.transformer && branch.ratio === 1) yield* across(branch, 'line', warning);
  for (const each of network.switches) yield* across(each, 'switch', error);
}

function* parallelTransformers(branches: Branch[]): Iterable<Finding> {
  const inService = branches.filter(({ transformer, fromClosed, toClosed }) => transformer && fromClosed && toClosed);
  for (const bank of groupBy(inService, ({ from, to }) => [from, to].sort().join('\n')).values()) {
    const [first] = bank;
    const differs = ({ from, ratio, shiftDeg }: Branch) => {
      const direction = from === first.from ? 1 : -1;
      return (
        Math.abs(ratio ** direction / first.ratio - 1) > SAME_RATIO ||
        Math.abs(direction * shiftDeg - first.shiftDeg) > SAME_SHIFT_DEG
      );
    };
    if (!bank.some(differs)) continue;
    const ids = someOf(bank.map(({ id }) => id));
    yield warning(
      'taps-out-of-step',
      first.id,
      `Transformers ${ids} run in parallel on different taps, so current circulates between them.`,
    );
  }
}

export function* checkBranches(network: Network): Iterable<Finding> {
  for (const branch of network.branches) {
    yield* impedance(branch);
    yield* ratings(branch);
    yield* taps(branch);
    if (branch.fromClosed !== branch.toClosed) {
      yield warning(
        'open-at-one-end',
        branch.id,
        `The branch is open at bus ${branch.fromClosed ? branch.to : branch.from} only.`,
      );
    }
  }
  yield* voltageLevels(network);
  yield* parallelTransformers(network.branches);
}
