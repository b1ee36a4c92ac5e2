// The currents that feed a bolted fault at one node, while the breakers near it open.
import { Complex } from '../../linear/complex';
import { OFF } from '../../network/topology';
import { type Circuit, openVoltage } from '../circuit/circuit';
import { NEGATIVE, POSITIVE, ZERO, largestPhase } from '../components';
import { KINDS, NO_CURRENTS, boltedCurrents } from './bolted';
import { type Group, PortEquations } from './port-equations';
import type { Support } from './support';

/** Behind an impedance like this there is only the leakage of open breakers, and no source. */
const SOURCELESS_PU = 1e4;

export class Neighbourhood {
  private readonly positive: PortEquations;
  /** None where it is as the positive one, and where there is no path to earth. */
  private readonly negative?: PortEquations;
  private readonly zero?: PortEquations;

  /** `terminals` are all that will be opened or asked about: those at the node, and the far ends of its branches. */
  constructor(
    private readonly circuit: Circuit,
    private readonly support: Support,
    private readonly node: number,
    private readonly terminals: number[],
  ) {
    const { layout, networks } = circuit;
    const nodes = layout.around.get(node) ?? [node];
    const equations = (sequence: number, open?: Complex[][]) =>
      new PortEquations(networks[sequence], layout.nodeOfTerminal, nodes, terminals, open);
    this.positive = equations(POSITIVE, [
      ...terminals.map((terminal) => this.openCurrents(terminal, nodes)),
      KINDS.map((kind) => openVoltage(circuit, node).plus(support.rise(node, kind))),
    ]);
    if (networks[NEGATIVE] !== networks[POSITIVE]) this.negative = equations(NEGATIVE);
    if (networks[ZERO].anchorOf[node] === OFF) this.zero = equations(ZERO);
  }

  /** For each kind of fault, the largest phase current that the `feeder` terminals together bring to it. */
  infeed(feeder: Group, opened: readonly Group[]): readonly number[] {
    const places = (group: Group) => group.map((terminal) => this.terminals.indexOf(terminal));
    const [through, open] = [places(feeder), opened.map(places)];
    const positive = this.positive.reduce(through, open);
    if (positive.voltage.slope.abs > SOURCELESS_PU) return NO_CURRENTS;
    const negative = this.negative?.reduce(through, open) ?? positive;
    const zero = this.zero?.reduce(through, open);
    const thevenin = {
      positive: positive.voltage.slope.scaled(-1),
      negative: negative.voltage.slope.scaled(-1),
      earth: zero?.voltage.slope.inverse().scaled(-1) ?? Complex.ZERO,
    };
    return KINDS.map((kind) => {
      const drawn = boltedCurrents(kind, positive.voltage.open[kind], thevenin);
      return largestPhase(
        zero?.current.slope.times(drawn[ZERO]) ?? Complex.ZERO,
        positive.current.slope.times(drawn[POSITIVE]).plus(positive.current.open[kind]),
        negative.current.slope.times(drawn[NEGATIVE]),
      );
    });
  }

  /** Into a terminal, with the inverters' support for each kind of fault flowing, but no fault current drawn. */
  private openCurrents(terminal: number, nodes: number[]): Complex[] {
    const { circuit, support, node } = this;
    const device = terminal - circuit.layout.firstDevice;
    return KINDS.map((kind) => {
      const voltageAt = (at: number) =>
        Complex.at(circuit.driving, at).plus(support.rise(node, kind, nodes.indexOf(at)));
      const current = circuit.networks[POSITIVE].currentInto(terminal, voltageAt);
      if (device < 0) return current;
      return current.minus(circuit.equipment.devices[device].injection).minus(support.ownCurrent(node, kind, device));
    });
  }
}
