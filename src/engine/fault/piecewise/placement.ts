// Puts the faults of a scenario into the wiring.
import { InputError, quoted } from '../../errors';
import { Complex } from '../../linear/complex';
import { type ElementRef, requireElement } from '../../network/elements';
import { OFF, isJumper } from '../../network/topology';
import type { Wiring } from '../circuit/wiring';
import { baseKvOf } from '../equipment/basis';
import { deviceList } from '../equipment/equipment';
import type { OpenConductor, Scenario, ShuntFault } from '../options';
import { type Piece, breakPiece, shuntPiece } from './pieces';

const USUAL_PHASES = {
  'three-phase': 'abc',
  'three-phase-to-earth': 'abc',
  'phase-to-earth': 'a',
  'two-phase': 'bc',
  'two-phase-to-earth': 'bc',
  'open-conductor': 'a',
};

export interface Placed {
  fault: Scenario['faults'][number];
  baseKv: number;
  /** Its point, or the two sides of its break; OFF on what is switched out. */
  points: number[];
  piece(nodes: number[]): Piece;
  /** The section that spans a break, and the switch or jumper that it stands in for. */
  bridge?: number;
  coupler?: number;
  /** The end of a branch whose breaker passes this fault's current: 0 or 1. */
  inside?: { branch: number; side: number };
}

const indexesOf = (phases: string) => Array.from(phases, (phase) => 'abc'.indexOf(phase));

function faultedPhases({ kind, phases }: ShuntFault): number[] {
  const usual = USUAL_PHASES[kind];
  if (phases === undefined || phases.length === usual.length) return indexesOf(phases ?? usual);
  throw new InputError(`a ${kind} fault cannot be on ${quoted(phases)}; give phases such as ${quoted(usual)}.`);
}

function faultImpedance({ element, rPu, xPu, rOhm, xOhm }: ShuntFault, baseKv: number, baseMva: number): Complex {
  if (rOhm === undefined && xOhm === undefined) return new Complex(rPu ?? 0, xPu ?? 0);
  if (rPu !== undefined || xPu !== undefined)
    throw new InputError('give a fault impedance in ohms or in per unit, not both.');
  if (baseKv === 0)
    throw new InputError(`${quoted(element)} has no base voltage, so give its fault impedance in per unit.`);
  return new Complex(rOhm ?? 0, xOhm ?? 0).scaled(baseMva / baseKv ** 2);
}

function siteOf(wiring: Wiring, { element, alongPct }: ShuntFault): Pick<Placed, 'points' | 'baseKv' | 'inside'> {
  const { network, basis } = wiring;
  const { list, index } = requireElement(network, element, ['buses', 'branches']);
  if (list === 'buses') {
    if (alongPct !== undefined) throw new InputError(`${quoted(element)} is a bus, so a fault cannot lie along it.`);
    return { points: [index], baseKv: network.buses[index].baseKv };
  }
  const branch = network.branches[index];
  if (isJumper(branch)) throw new InputError(`branch ${quoted(element)} has no impedance; put the fault on its bus.`);
  if (alongPct === undefined)
    throw new InputError(`say with "alongPct" where on branch ${quoted(element)} the fault lies.`);
  const side = [0, 100].indexOf(alongPct);
  if (side < 0 && basis.windings[index]) {
    throw new InputError(`${quoted(element)} is a transformer, so a fault can lie only at 0 or 100 % of it.`);
  }
  return {
    points: [wiring.pointAlong(index, alongPct / 100)],
    baseKv: baseKvOf(network, side === 1 ? branch.to : branch.from),
    inside: side < 0 ? undefined : { branch: index, side },
  };
}

/** The fault impedance lies in the path to earth of an earth fault, between two phases, or in each of three. */
function placeShunt(wiring: Wiring, fault: ShuntFault): Placed {
  const site = siteOf(wiring, fault);
  const phases = faultedPhases(fault);
  const impedance = faultImpedance(fault, site.baseKv, wiring.network.baseMva);
  const isToEarth = fault.kind.endsWith('earth');
  const shareInPhase = phases.length === 3 ? 1 : isToEarth ? 0 : 0.5;
  const inPhase = new Complex(fault.phaseRPu ?? 0, fault.phaseXPu ?? 0).plus(impedance.scaled(shareInPhase));
  const toEarth = isToEarth ? impedance.scaled(1 - shareInPhase) : undefined;
  return { fault, ...site, piece: ([node]) => shuntPiece(node, phases, inPhase, toEarth) };
}

type Break = Pick<Placed, 'bridge' | 'coupler'> & { bus: string };

function breakCoupler(wiring: Wiring, coupler: number, bus: string): Break {
  const [from, to] = [wiring.couplers.from[coupler], wiring.couplers.to[coupler]];
  if (from === OFF || to === OFF) return { bus };
  wiring.couplers.from[coupler] = OFF;
  return { bus, coupler, bridge: wiring.bridge(from, to) };
}

/** Moves a terminal from its point to a new one, and bridges the two. */
function breakTerminal(wiring: Wiring, point: number, bus: string, moveTo: (point: number) => void): Break {
  if (point === OFF) return { bus };
  const bridge = wiring.bridge(point);
  moveTo(wiring.sections[bridge].to);
  return { bus, bridge };
}

function breakAt(wiring: Wiring, { list, index }: ElementRef, { element, end = 'from' }: OpenConductor): Break {
  const { switches, branches } = wiring.network;
  if (list === 'switches') return breakCoupler(wiring, index, switches[index].from);
  if (list === 'branches') {
    const bus = branches[index][end];
    if (isJumper(branches[index])) return breakCoupler(wiring, switches.length + index, bus);
    const section = wiring.sections[index];
    return breakTerminal(wiring, section[end], bus, (point) => (section[end] = point));
  }
  const devices = deviceList(wiring.network);
  const device = devices.findIndex(({ id }) => id === element);
  const { devicePoints } = wiring;
  return breakTerminal(wiring, devicePoints[device], devices[device].bus, (point) => (devicePoints[device] = point));
}

function placeBreak(wiring: Wiring, fault: OpenConductor): Placed {
  const lists = fault.end
    ? (['branches'] as const)
    : (['branches', 'switches', 'generators', 'loads', 'shunts'] as const);
  const { bus, bridge, coupler } = breakAt(wiring, requireElement(wiring.network, fault.element, lists), fault);
  const open = indexesOf(fault.phases ?? USUAL_PHASES[fault.kind]);
  return {
    fault,
    baseKv: baseKvOf(wiring.network, bus),
    points: bridge === undefined ? [OFF, OFF] : [wiring.sections[bridge].from, wiring.sections[bridge].to],
    piece: ([from, to]) => breakPiece(from, to, open),
    bridge,
    coupler,
  };
}

/** Conductors break first, so that a fault at the end of a broken line lies on the line's side. */
export function placeFaults(wiring: Wiring, faults: Scenario['faults']): Placed[] {
  const broken = new Set<string>();
  const breaks = faults.map((fault) => {
    if (fault.kind !== 'open-conductor') return fault;
    const place = `${fault.element}:${fault.end ?? 'from'}`;
    if (broken.has(place))
      throw new InputError(`${quoted(fault.element)} is broken twice at one end; name both phases in one fault.`);
    broken.add(place);
    return placeBreak(wiring, fault);
  });
  return breaks.map((each) => ('piece' in each ? each : placeShunt(wiring, each)));
}
