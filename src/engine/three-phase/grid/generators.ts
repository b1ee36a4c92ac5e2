// A grid's units hold their positive-sequence power or voltage, and are impedances to the other sequences.
import { phaseWeight, POSITIVE } from '../../fault/components';
import { busIndex } from '../../fault/equipment/basis';
import { inverterDevice, inverterOf, machineDevice } from '../../fault/equipment/devices';
import { Complex, RADIANS_PER_DEGREE } from '../../linear/complex';
import type { Generator } from '../../network/network';
import { OFF } from '../../network/topology';
import { constantPower, machineAdmittance, sequenceShape } from '../elements';
import type { Element } from '../model';
import { phaseMatrix, type Port } from '../ports';
import { type SolvedGrid, STRAY_PU } from './solved-grid';

/** A unit this close to a reactive limit is on it. */
const LIMIT_MVAR = 1e-3;

type Duty = 'reference' | 'voltage' | 'power';

/** Phase a's voltage in the balanced load flow, with the windings' shifts put in. */
export function balancedVoltage({ basis, network }: SolvedGrid, bus: number): Complex {
  const { vmPu, vaDeg } = network.buses[bus];
  return Complex.polar(vmPu, vaDeg * RADIANS_PER_DEGREE).times(phaseWeight(0, POSITIVE, basis.clocks[bus]));
}

function headroom({ regulatesVoltage, qMvar, minMvar = -Infinity, maxMvar = Infinity }: Generator): number {
  return regulatesVoltage ? Math.min(qMvar - minMvar, maxMvar - qMvar) : 0;
}

/** On each bus the unit furthest from its limits holds the voltage, and takes up what unbalance changes. */
function duties({ basis: { grid }, network }: SolvedGrid, running: number[]): Map<number, Duty> {
  const references = new Set(grid.islands.flatMap((island) => island.references));
  const leaders = new Map<number, number>();
  for (const k of running) {
    const rival = leaders.get(grid.generatorBus[k]);
    if (rival === undefined || headroom(network.generators[k]) > headroom(network.generators[rival])) {
      leaders.set(grid.generatorBus[k], k);
    }
  }
  const dutyOf = (bus: number, k: number): Duty =>
    references.has(bus) ? 'reference' : headroom(network.generators[k]) > LIMIT_MVAR ? 'voltage' : 'power';
  return new Map([...leaders].map(([bus, k]) => [k, dutyOf(bus, k)]));
}

function control(grid: SolvedGrid, unit: Generator, port: Port, duty: Duty): Element['active'] {
  const { bus, pMw, qMvar, minMvar = -Infinity, maxMvar = Infinity } = unit;
  const voltage = balancedVoltage(grid, busIndex(grid.network, bus));
  if (duty === 'reference') return { held: [{ port, voltage }] };
  const perMva = 3 / grid.model.baseMva;
  const demands = [constantPower(port, new Complex(pMw, duty === 'power' ? qMvar : 0).scaled(-perMva))];
  if (duty === 'power') return { demands };
  const reactive = { start: qMvar * perMva, least: minMvar * perMva, most: maxMvar * perMva };
  return { demands, regulators: [{ port, watched: port, magnitude: voltage.abs, reactive }] };
}

function generatorElement(grid: SolvedGrid, k: number, duty: Duty = 'power'): Element {
  const [unit, role] = [grid.network.generators[k], grid.basis.roles[k]];
  const device =
    role === 'machine' ? machineDevice(grid, unit) : inverterDevice(grid, inverterOf(grid, k), role === 'forming');
  const [earthed, , negative] = device.admittances;
  const zero = earthed.absSquared > 0 ? earthed : new Complex(STRAY_PU, 0);
  const { nodes, terminals, ports } = sequenceShape(grid.model.bus(unit.bus));
  return {
    id: unit.id,
    kind: 'generator',
    nodes,
    terminals,
    admittance: machineAdmittance(zero, negative),
    active: { admittance: phaseMatrix([zero, Complex.ZERO, negative]), ...control(grid, unit, ports[0], duty) },
  };
}

export function generatorElements(grid: SolvedGrid): Element[] {
  const { generators } = grid.network;
  const running = [...generators.keys()].filter(
    (k) => grid.basis.grid.generatorBus[k] !== OFF && !grid.replaced.has(generators[k].id),
  );
  const dutyOf = duties(grid, running);
  return running.map((k) => generatorElement(grid, k, dutyOf.get(k)));
}
