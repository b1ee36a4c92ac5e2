// The voltages and currents of a solved fault, for every element of the model.
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { couplerFlows } from '../../network/coupler-flows';
import { OFF, isJumper } from '../../network/topology';
import type { Circuit } from '../circuit/circuit';
import type { Wiring } from '../circuit/wiring';
import {
  NOTHING,
  POSITIVE,
  SEQUENCES,
  type Triple,
  added,
  kiloamperes,
  negated,
  phaseWeight,
  toPhases,
} from '../components';
import { baseKvOf, busIndex } from '../equipment/basis';
import type { Current, Phasors, Step } from '../result';
import type { Solution } from './piecewise';
import type { Placed } from './placement';

/** Below this a phasor is round-off, and its angle means nothing. */
const NEGLIGIBLE_PU = 1e-10;

const magnitudes = (values: Triple) => values.map(({ abs }) => (abs < NEGLIGIBLE_PU ? 0 : abs));
const angles = (values: Triple) => values.map(({ abs, arg }) => (abs < NEGLIGIBLE_PU ? 0 : arg / RADIANS_PER_DEGREE));

function phasorsOf(sequences: Triple, clock: number): Phasors {
  const phases = toPhases(sequences, clock);
  const shifted = sequences.map((value, sequence) => value.times(phaseWeight(0, sequence, clock)));
  return {
    phasePu: magnitudes(phases),
    phaseDeg: angles(phases),
    sequencePu: magnitudes(shifted),
    sequenceDeg: angles(shifted),
  };
}

/** A fault, with the sequence currents that it draws from its first point. */
type Drawing = Placed & { drawn: Triple };

export class FaultedState {
  private readonly wiring: Wiring;
  private readonly couplerCurrent: (coupler: number) => Triple;

  constructor(
    private readonly circuit: Circuit,
    private readonly solution: Solution,
    private readonly faults: Drawing[],
  ) {
    this.wiring = circuit.layout.wiring;
    this.couplerCurrent = this.solveCouplers();
  }

  report(): Step {
    const { buses, switches, generators, loads, shunts } = this.wiring.network;
    const devices = (list: { id: string; bus: string }[], first: number, sense = (currents: Triple) => currents) =>
      list.map(({ id, bus }, k) => ({
        id,
        current: this.currentAt(bus, sense(this.into(this.circuit.layout.firstDevice + first + k))),
      }));
    return {
      faults: this.faults.map((fault) => this.faultReport(fault)),
      buses: buses.map(({ id }, k) => ({ id, voltage: phasorsOf(this.voltage(k), this.wiring.clocks[k]) })),
      branches: this.branchReports(),
      switches: switches.map(({ id, from }, k) => ({ id, current: this.currentAt(from, this.couplerCurrent(k)) })),
      generators: devices(generators, 0, negated),
      loads: devices(loads, generators.length),
      shunts: devices(shunts, generators.length + loads.length),
    };
  }

  private voltage(point: number): Triple {
    const node = point === OFF ? OFF : this.circuit.layout.nodeOfPoint[point];
    if (node === OFF) return NOTHING;
    const standing = NOTHING.with(POSITIVE, new Complex(this.circuit.equipment.standingPu, 0));
    return added(
      standing,
      this.solution.driving.map((voltages) => Complex.at(voltages, node)),
    );
  }

  private into(terminal: number): Triple {
    const { layout, networks, equipment } = this.circuit;
    const { driving, support } = this.solution;
    const currents = networks.map((network, s) =>
      network.currentInto(terminal, (node) => Complex.at(driving[s], node)),
    );
    const device = terminal - layout.firstDevice;
    if (device < 0 || layout.nodeOfTerminal[terminal] === OFF) return currents;
    const injected = equipment.devices[device].injection.plus(support.get(device) ?? Complex.ZERO);
    return currents.with(POSITIVE, currents[POSITIVE].minus(injected));
  }

  /** A break passes its pairs' currents and its bridge's. */
  private through({ drawn, bridge }: Drawing): Triple {
    return bridge === undefined ? drawn : added(drawn, this.into(2 * bridge));
  }

  private current(sequences: Triple, clock: number, baseKv: number): Current {
    const phasors = phasorsOf(sequences, clock);
    const baseKa = kiloamperes(1, this.wiring.network.baseMva, baseKv);
    return { ...phasors, phaseKa: baseKa === null ? null : phasors.phasePu.map((value) => value * baseKa) };
  }

  private currentAt(bus: string, sequences: Triple): Current {
    const { network, clocks } = this.wiring;
    return this.current(sequences, clocks[busIndex(network, bus)], baseKvOf(network, bus));
  }

  private faultReport(drawing: Drawing): Step['faults'][number] {
    const { fault, points, baseKv } = drawing;
    const clock = points[0] === OFF ? 0 : this.wiring.clocks[points[0]];
    const across = added(this.voltage(points[0]), negated(this.voltage(points.at(1) ?? OFF)));
    const current = this.current(this.through(drawing), clock, baseKv);
    return { element: fault.element, kind: fault.kind, current, voltage: phasorsOf(across, clock) };
  }

  private branchReports(): Step['branches'] {
    const { network, sections } = this.wiring;
    const lastSection = new Map(sections.flatMap(({ branch, end }, k) => (end === 1 ? [[branch, k] as const] : [])));
    return network.branches.map((branch, k) => {
      const passing = isJumper(branch) ? this.couplerCurrent(network.switches.length + k) : NOTHING;
      const ends = [
        added(this.into(2 * k), passing),
        added(this.into(2 * (lastSection.get(k) ?? k) + 1), negated(passing)),
      ];
      for (const { inside, drawn } of this.faults) {
        if (inside?.branch === k) ends[inside.side] = added(ends[inside.side], drawn);
      }
      return { id: branch.id, from: this.currentAt(branch.from, ends[0]), to: this.currentAt(branch.to, ends[1]) };
    });
  }

  /** What all elements and faults draw from each model bus. */
  private drawnFromBuses(): Triple[] {
    const { network, sections, devicePoints } = this.wiring;
    const drawn = network.buses.map(() => NOTHING);
    const draw = (point: number, currents: Triple) => {
      if (point !== OFF && point < drawn.length) drawn[point] = added(drawn[point], currents);
    };
    const points = [...sections.flatMap(({ from, to }) => [from, to]), ...devicePoints];
    points.forEach((point, terminal) => draw(point, this.into(terminal)));
    for (const fault of this.faults) {
      draw(fault.points[0], fault.drawn);
      draw(fault.points.at(1) ?? OFF, negated(fault.drawn));
    }
    return drawn;
  }

  /** Currents part among couplers as powers do, so each bus's draw stands as a load in the load flow's routine. */
  private solveCouplers(): (coupler: number) => Triple {
    const { network, couplers, basis } = this.wiring;
    const count = network.switches.length;
    const standIn = {
      ...network,
      switches: network.switches.map((each, k) => ({ ...each, closed: couplers.from[k] !== OFF })),
      branches: network.branches.map((each, k) => ({ ...each, fromClosed: couplers.from[count + k] !== OFF })),
      loads: network.buses.map(({ id }) => ({ id, bus: id, closed: true, pMw: 0, qMvar: 0 })),
      dcLines: [],
    };
    const drawn = this.drawnFromBuses();
    const flows = SEQUENCES.map((sequence) => {
      const loads = drawn.map((currents) => currents[sequence]);
      return couplerFlows({ ...basis.grid, network: standIn }, { generators: [], shunts: [], branches: [], loads });
    });
    return (k) => {
      const broken = this.faults.find(({ coupler }) => coupler === k);
      if (broken) return this.through(broken);
      return flows.map((flow) => (k < count ? flow.switch(k) : flow.branch(k - count)));
    };
  }
}
