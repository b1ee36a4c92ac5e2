// A two-winding transformer as a bank of single-phase units. Each has its leakage between two ports, one on either
// side, and half of its core across each.
import { InputError } from '../../errors';
import { saturatedCore } from '../../harmonics/saturation';
import { Complex } from '../../linear/complex';
import { atOrder } from '../frequency';
import { type Element, PHASE_NAMES, type PhaseBus } from '../model';
import { between, deltaBranch, EARTH, nodalMatrix, type Port, scaledPort } from '../ports';
import type { Part } from '../schema';
import { each, lettersOf, type Wiring } from './wiring';

type Transformer = Part<'transformers'>;
type Winding = Transformer['fromWinding'];

/** A winding's leak to earth, as a share of the rating. It settles the voltage of a side that nothing else earths. */
const STRAY = 1e-7;

/** A coil, by the phase that it starts on and by its sense. */
interface Coil {
  phase: number;
  sense: number;
}

const lead = ({ connection }: Winding) => (connection === 'delta' ? 1 : 0);

/** The coil on the `to` side whose voltage is in phase with that of phase a's coil on the `from` side. */
function facingCoil({ fromWinding, toWinding, clock }: Transformer, isStepUp: boolean): Coil {
  const offset = lead(toWinding) - lead(fromWinding);
  const hours = clock ?? (offset === 0 ? 0 : isStepUp ? 11 : 1);
  const coils = [0, 1, 2].flatMap((phase) => [1, -1].map((sense) => ({ phase, sense })));
  const coil = coils.find(({ phase, sense }) => (hours + 4 * phase + (sense < 0 ? 6 : 0) - offset) % 12 === 0);
  if (coil) return coil;
  throw new InputError(`these windings need an ${offset === 0 ? 'even' : 'odd'} clock number, not ${hours}.`);
}

function wireSide(wiring: Wiring, bus: PhaseBus, winding: Winding, coils: Coil[]) {
  const isDelta = winding.connection === 'delta';
  const endsOf = ({ phase }: Coil) => (isDelta ? [phase, (phase + 1) % 3] : [phase]).map((k) => PHASE_NAMES[k]);
  const wires = [...new Set(coils.flatMap(endsOf))].sort();
  const phaseNodes = wires.map((phase) => wiring.bring(bus, phase));
  const point = winding.connection === 'star' ? wiring.starPoint(bus) : bus.neutral;
  const taps = each(winding.tap, coils.length, 'tap');
  const rated = (winding.ratedKv ?? bus.baseKv) / bus.baseKv;
  const ports = coils.map((coil, k) => {
    const [start, end] = endsOf(coil).map((phase) => wiring.bring(bus, phase));
    return scaledPort(isDelta ? deltaBranch(start, end) : between(start, point), coil.sense / (taps[k] * rated));
  });
  const isEarthed = winding.connection === 'earthed-star';
  const stray: Port = { nodes: phaseNodes, weights: phaseNodes.map(() => new Complex(isEarthed ? 0 : 1, 0)) };
  return {
    ports,
    stray,
    // In an open delta the line current is that of one coil.
    currentPerRating: 1 / rated / (isDelta && coils.length < 3 ? Math.sqrt(3) : 1),
    nodes: isDelta ? phaseNodes : [...phaseNodes, point],
    wires: isEarthed ? [...wires, 'n'] : wires,
  };
}

/** The port whose voltage is that of one less that of the other. */
const across = (one: Port, other: Port): Port => ({
  nodes: [...one.nodes, ...other.nodes],
  weights: [...one.weights, ...scaledPort(other, -1).weights],
});

export function transformerElement(wiring: Wiring, transformer: Transformer): Element {
  const { id, fromWinding, toWinding, saturation } = transformer;
  const [fromBus, toBus] = [wiring.bus(transformer.from), wiring.bus(transformer.to)];
  if (fromBus === toBus) throw new InputError('its two ends are on one bus.');
  const coils = lettersOf(transformer.units).map((name) => ({ phase: PHASE_NAMES.indexOf(name), sense: 1 }));
  const facing = facingCoil(transformer, toBus.baseKv > fromBus.baseKv);
  const facingCoils = coils.map(({ phase }) => ({ phase: (phase + facing.phase) % 3, sense: facing.sense }));
  const [from, to] = [wireSide(wiring, fromBus, fromWinding, coils), wireSide(wiring, toBus, toWinding, facingCoils)];

  const leakages = from.ports.map((port, k) => across(port, to.ports[k]));
  const neutrals = [EARTH, fromBus.neutral, toBus.neutral];
  for (const leakage of leakages) {
    const [first, ...others] = leakage.nodes.filter((node) => !neutrals.includes(node));
    for (const node of others) wiring.join(first, node);
  }

  const rating = (3 * transformer.ratedMva) / coils.length / wiring.model.baseMva;
  const nodes = [...from.nodes, ...to.nodes];
  const windings = [...from.ports, ...to.ports];
  const shuntPorts = [...windings, from.stray, to.stray];
  const shunts = shuntPorts.map(
    (_, k) => new Complex(rating * (k < windings.length ? transformer.coreLossPu / 2 : STRAY), 0),
  );
  const leakage = new Complex(transformer.rPu, transformer.xPu).scaled(1 / rating);
  return {
    id,
    kind: 'transformer',
    nodes,
    terminals: [
      { bus: fromBus, wires: from.wires, first: 0, ratedCurrent: rating * from.currentPerRating },
      { bus: toBus, wires: to.wires, first: from.nodes.length, ratedCurrent: rating * to.currentPerRating },
    ],
    admittance: (order) =>
      nodalMatrix(
        nodes,
        [...leakages, ...shuntPorts],
        [...leakages.map(() => atOrder(leakage, order).inverse()), ...shunts],
      ),
    noLoad: nodalMatrix(nodes, shuntPorts, shunts),
    nonlinear: saturation && windings.map((port) => saturatedCore(port, saturation, rating / 2)),
  };
}
