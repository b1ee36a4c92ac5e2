// Sources and generators.
import { InputError } from '../../errors';
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import { applied } from '../../lines/matrix';
import { constantPower, machineAdmittance, sequenceShape } from '../elements';
import { type Element, PHASE_NAMES, type PhaseBus } from '../model';
import { between, EARTH, phaseMatrix } from '../ports';
import type { Part } from '../schema';
import { each, type Wiring } from './wiring';

/** The admittance with which an ideal source shorts the harmonics. */
const SHORT_CIRCUIT = new Complex(0, -1e10);

export function sourceElement(wiring: Wiring, source: Part<'sources'>): Element {
  const { id, vaDeg, positive, zero = positive } = source;
  if (zero && !positive) throw new InputError('a source with a zero-sequence impedance needs a positive one too.');
  const bus = wiring.bus(source.bus);
  wiring.feed(PHASE_NAMES.map((phase) => wiring.bring(bus, phase)));
  const { nodes, terminals } = sequenceShape(bus);
  const angles = typeof vaDeg === 'number' ? [vaDeg, vaDeg - 120, vaDeg + 120] : each(vaDeg, 3, 'vaDeg');
  const voltages = each(source.vmPu, 3, 'vmPu').map((vm, k) => Complex.polar(vm, angles[k] * RADIANS_PER_DEGREE));

  const admittanceOf = (ohms: typeof zero) => (ohms ? wiring.perUnit(bus, ohms).inverse() : SHORT_CIRCUIT);
  const admittance = machineAdmittance(admittanceOf(zero), admittanceOf(positive));
  const active = positive
    ? { admittance: admittance(1), currents: applied(admittance(1), voltages).map((current) => current.scaled(-1)) }
    : { held: nodes.map((node, k) => ({ port: between(node, EARTH), voltage: voltages[k] })) };
  return { id, kind: 'source', nodes, terminals, admittance, active };
}

export function generatorElement(wiring: Wiring, unit: Part<'generators'>): Element {
  const { id, vmPu, minMvar = -Infinity, maxMvar = Infinity } = unit;
  if (minMvar > maxMvar) throw new InputError('minMvar is above maxMvar.');
  const isPerPhase = unit.control === 'per-phase';
  const portsAt = (at: PhaseBus) => {
    const nodes = wiring.nodesOf(at, 'abc');
    return isPerPhase ? nodes.map((node) => between(node, EARTH)) : sequenceShape(at).ports;
  };
  const bus = wiring.bus(unit.bus);
  const [ports, watched] = [portsAt(bus), portsAt(wiring.bus(unit.regulatedBus ?? unit.bus))];
  const [zero, negative] = [unit.zero, unit.negative].map((ohms) =>
    ohms ? wiring.perUnit(bus, ohms).inverse() : Complex.ZERO,
  );

  const perMva = 3 / ports.length / wiring.model.baseMva;
  const drawn = new Complex(unit.pMw, vmPu === undefined ? unit.qMvar : 0).scaled(-perMva);
  const reactive = { start: unit.qMvar * perMva, least: minMvar * perMva, most: maxMvar * perMva };
  const { nodes, terminals } = sequenceShape(bus);
  return {
    id,
    kind: 'generator',
    nodes,
    terminals,
    admittance: machineAdmittance(zero, negative),
    active: {
      admittance: isPerPhase ? undefined : phaseMatrix([zero, Complex.ZERO, negative]),
      demands: ports.map((port) => constantPower(port, drawn)),
      regulators:
        vmPu === undefined ? [] : ports.map((port, k) => ({ port, watched: watched[k], magnitude: vmPu, reactive })),
    },
  };
}
