import { RADIANS_PER_DEGREE } from '../linear/complex';
import { inheritIndex } from '../network/elements';
import type { Generator, Network } from '../network/network';
import { participationOf } from '../network/participation';
import { type Sharer, shareAll } from '../network/share';
import { OFF } from '../network/topology';
import type { FlowEquations } from './equations';

/** A weight for a unit with no reactive limits, in Mvar. */
const UNLIMITED_RANGE = 1e4;

function reactiveSharer({ qMvar, minMvar = -Infinity, maxMvar = Infinity }: Generator): Sharer {
  const base = Math.max(minMvar, Math.min(maxMvar, qMvar));
  return { base, weight: Math.min(maxMvar - minMvar, UNLIMITED_RANGE), min: minMvar, max: maxMvar };
}

/** Units on one bus keep their stored split, and share what the solution changes by their ranges, within their limits. */
function solvedUnits(equations: FlowEquations): Generator[] {
  const { network, generatorBus } = equations.grid;
  const units = network.generators.map((unit, k) => ({ ...unit, pMw: equations.output(k) }));

  // What the units of a bus give, beyond the stored Mvar of them all.
  const extraMvar = equations.vm.map((vm, bus) => {
    const { power, current, impedance } = equations.demand;
    const at = 2 * bus + 1;
    return (equations.power[at] + power[at] + (current[at] + impedance[at] * vm) * vm) * network.baseMva;
  });
  generatorBus.forEach((bus, k) => {
    if (bus !== OFF) extraMvar[bus] -= units[k].qMvar;
  });

  for (const plant of equations.plants) {
    const members = plant.units.map((k) => units[k]);
    const sharers = members.map(reactiveSharer);
    const clipped = members.reduce((sum, unit, k) => sum + unit.qMvar - sharers[k].base, 0);
    shareAll(extraMvar[plant.bus] + clipped, sharers).forEach((qMvar, k) => (members[k].qMvar = qMvar));
    if (!plant.isReference) continue;
    const slackMw = equations.unscheduled(plant.bus).re * network.baseMva;
    shareAll(slackMw, members.map(participationOf)).forEach((pMw, k) => (members[k].pMw = pMw));
  }
  return units;
}

/** The network with the solution stored in it: voltages, outputs, taps and shunts. Dead buses are at 0. */
export function solvedNetwork(equations: FlowEquations): Network {
  const { network, busOf } = equations.grid;
  const { vm, va } = equations;
  const buses = network.buses.map((bus, k) =>
    busOf[k] === OFF ? { ...bus, vmPu: 0 } : { ...bus, vmPu: vm[busOf[k]], vaDeg: va[busOf[k]] / RADIANS_PER_DEGREE },
  );
  const branches = network.branches.map((_, k) => equations.branch(k));
  const shunts = network.shunts.map((shunt, k) => ({ ...shunt, bMvar: equations.shunt(k) }));
  return {
    ...network,
    buses: inheritIndex(buses, network.buses),
    branches,
    shunts,
    generators: solvedUnits(equations),
  };
}
