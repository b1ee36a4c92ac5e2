// The bolted fault currents at every bus, from the diagonals of the sparse inverses.
import type { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { type Circuit, openVoltage } from '../circuit/circuit';
import type { SequenceNetwork } from '../circuit/sequence-network';
import { NEGATIVE, POSITIVE, ZERO, kiloamperes, largestPhase } from '../components';
import { ratedMw } from '../equipment/devices';
import { peakFactor } from '../equipment/iec60909';
import { NoSolution, RESONANCE } from '../no-solution';
import type { BusLevel, FaultResult, Levels } from '../result';
import { KINDS, NO_CURRENTS, boltedCurrents, theveninAt } from './bolted';
import type { Support } from './support';

function kiloamperesOf(currentsPu: ArrayLike<number>, baseMva: number, baseKv: number) {
  const [threePhaseKa, phaseToEarthKa, twoPhaseKa, twoPhaseToEarthKa] = KINDS.map((kind) =>
    kiloamperes(currentsPu[kind], baseMva, baseKv),
  );
  return { threePhaseKa, phaseToEarthKa, twoPhaseKa, twoPhaseToEarthKa };
}

export function levelsOf(currentsPu: ArrayLike<number>, baseMva: number, baseKv: number): Levels {
  const [threePhaseMva, phaseToEarthMva, twoPhaseMva, twoPhaseToEarthMva] = KINDS.map(
    (kind) => currentsPu[kind] * baseMva,
  );
  return {
    threePhaseMva,
    phaseToEarthMva,
    twoPhaseMva,
    twoPhaseToEarthMva,
    ...kiloamperesOf(currentsPu, baseMva, baseKv),
  };
}

const plain = ({ re, im }: Complex) => ({ rPu: re, xPu: im });

export class BusLevels {
  /** By node and kind: the largest phase current. */
  private readonly currentsPu: Float64Array;
  private readonly peakFactors?: Float64Array;

  /** For peak currents, `slowed` is the positive-sequence network at the equivalent frequency. */
  constructor(
    private readonly circuit: Circuit,
    private readonly support: Support,
    slowed?: SequenceNetwork,
  ) {
    const { size } = circuit.layout;
    this.currentsPu = new Float64Array(KINDS.length * size);
    for (let node = 0; node < size; node++) {
      const [voltage, thevenin] = [openVoltage(circuit, node), theveninAt(circuit, node)];
      for (const kind of KINDS) {
        const currents = boltedCurrents(kind, voltage.plus(support.rise(node, kind)), thevenin);
        this.currentsPu[KINDS.length * node + kind] = largestPhase(
          currents[ZERO],
          currents[POSITIVE],
          currents[NEGATIVE],
        );
      }
    }
    if (!this.currentsPu.every(Number.isFinite)) throw new NoSolution(RESONANCE);
    this.peakFactors = slowed && new Float64Array(size).map((_, node) => peakFactor(slowed.impedance(node, node)));
  }

  /** The largest phase current at a live model bus, over the kinds of fault. */
  highestPu(bus: number): number {
    const node = this.circuit.layout.nodeOfPoint[bus];
    return Math.max(...this.currentsPu.subarray(KINDS.length * node, KINDS.length * (node + 1)));
  }

  buses(): BusLevel[] {
    const { wiring, nodeOfPoint } = this.circuit.layout;
    const { buses, baseMva } = wiring.network;
    return buses.map(({ id, baseKv }, k) => {
      const node = nodeOfPoint[k];
      if (node === OFF)
        return { id, ...levelsOf(NO_CURRENTS, baseMva, baseKv), positive: null, negative: null, zero: null };
      const { positive, negative, earth } = theveninAt(this.circuit, node);
      const currents = this.currentsPu.subarray(KINDS.length * node, KINDS.length * (node + 1));
      const factor = this.peakFactors?.[node];
      return {
        id,
        ...levelsOf(currents, baseMva, baseKv),
        positive: plain(positive),
        negative: plain(negative),
        zero: earth.absSquared === 0 ? null : plain(earth.inverse()),
        ...(factor && { peak: { factor, ...kiloamperesOf(this.peaks(node, currents, factor), baseMva, baseKv) } }),
      };
    });
  }

  /**
   * The short-circuit ratio: the level at a unit's bus, less its own share and that of all inverters, over its rated
   * MW. Inverters on one node lean on the same network, so their ratings add up.
   */
  strengths(): FaultResult['generators'] {
    const { layout, equipment, networks } = this.circuit;
    const { network, basis } = layout.wiring;
    const nodeOf = (unit: number) => layout.nodeOfTerminal[layout.firstDevice + unit];
    const ratings = network.generators.map((unit) => ratedMw(unit, network.baseMva));
    const invertersMw = new Float64Array(layout.size);
    for (const { device } of equipment.inverters) invertersMw[nodeOf(device)] += ratings[device];
    return network.generators.flatMap(({ id }, k) => {
      const node = nodeOf(k);
      if (node === OFF) return [];
      const all = networks[POSITIVE].impedance(node, node).inverse();
      const networkMva = all.minus(equipment.devices[k].admittances[POSITIVE]).abs * network.baseMva;
      const leaningMw = basis.roles[k] === 'following' ? invertersMw[node] : ratings[k];
      return { id, networkMva, shortCircuitRatio: networkMva / leaningMw };
    });
  }

  /** ip = √2·(κ·I″k of the machines + I″k of the inverters), whose current has no offset. */
  private peaks(node: number, currentsPu: Float64Array, factor: number): Float64Array {
    const voltage = openVoltage(this.circuit, node);
    return currentsPu.map((current, kind) => {
      const machines = (current * voltage.abs) / voltage.plus(this.support.rise(node, kind)).abs;
      return Math.SQRT2 * (factor * machines + current - machines);
    });
  }
}
