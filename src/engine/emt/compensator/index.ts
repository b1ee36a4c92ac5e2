// A saturated reactor, limb by limb and winding by winding (Humpage and Nguyen, 1987). Limbs are not coupled.
import { z } from 'zod';

import { id, nonNegative, positive } from '../../network/fields';
import { matrixOf } from '../algebra/matrix';
import type { Assembly, Reading } from '../assembly';
import { GROUND, type Link } from '../component';
import { ElementError, coupledMatrix } from '../element-data';
import { addCoupledSeries, addSeries } from '../elements/branches';
import { MOST_PHASES } from '../fields';
import { between } from '../solver/ports';
import { MagnetisingBranch, saturationSchema } from './magnetising-branch';

const MOST_LIMBS = 36;

const windingSchema = z.strictObject({
  from: id,
  to: id,
  /** As a multiple of the turns that the saturation is given for; negative if it is wound the other way. */
  turns: z.number().optional(),
  leakageHenries: positive.optional(),
  ohms: nonNegative.default(0),
});

const limbSchema = z.strictObject({
  windings: z.array(windingSchema).min(1).max(MOST_PHASES),
  /** The windings' inductance matrix, in place of their turns. The saturation is then across the first of them. */
  henries: z.array(z.array(z.number()).max(MOST_PHASES)).max(MOST_PHASES).optional(),
  /** Left out, that of the reactor. */
  saturation: saturationSchema.optional(),
  /** i0, which sets the limb's remanence. */
  offsetAmps: z.number().default(0),
});

export const saturatedReactorSchema = z.strictObject({
  type: z.literal('saturated-reactor'),
  id,
  saturation: saturationSchema,
  limbs: z.array(limbSchema).min(1).max(MOST_LIMBS),
});
type Reactor = z.infer<typeof saturatedReactorSchema>;
type Limb = Reactor['limbs'][number];

/** The nodes that the magnetising branch lies between, and the windings' currents. */
type Wound = [magnetised: Link, currents: Reading[]];

/** In parallel with the magnetising branch, as a multiple of its unsaturated inductance: the network needs some. */
const LINEAR_MULTIPLE = 100;

function windByMatrix(assembly: Assembly, { windings }: Limb, ends: Link[], henries: number[][]): Wound {
  const count = windings.length;
  const ohms = matrixOf(count, count, (row, column) => (row === column ? windings[row].ohms : 0));
  return [ends[0], addCoupledSeries(assembly, ends, ohms, coupledMatrix(assembly.element, 'henries', henries, count))];
}

/** Each winding has v = R·i + leakage·di/dt + turns·e, where e is the voltage of an inner node. */
function windByTurns(assembly: Assembly, { windings }: Limb, ends: Link[], unsaturatedHenries: number): Wound {
  const core = assembly.unknown('the voltage of a limb');
  addSeries(assembly, between(core, GROUND), { henries: LINEAR_MULTIPLE * unsaturatedHenries });
  const currents = windings.map(({ turns, leakageHenries: henries, ohms }, k) => {
    if (turns === undefined || henries === undefined) {
      throw new ElementError(assembly.element, 'give each winding turns and leakageHenries, or its limb henries.');
    }
    return addSeries(assembly, [...between(...ends[k]), ...between(GROUND, core, turns)], { ohms, henries });
  });
  return [[core, GROUND], currents];
}

function addLimb(assembly: Assembly, reactor: Reactor, limb: Limb, name: string): void {
  const { saturation = reactor.saturation, windings, henries, offsetAmps } = limb;
  if (henries && windings.some(({ turns, leakageHenries }) => (turns ?? leakageHenries) !== undefined)) {
    throw new ElementError(reactor.id, 'a limb with henries takes no turns or leakageHenries.');
  }
  const ends = windings.map(({ from, to }): Link => [assembly.node(from), assembly.node(to)]);
  const [magnetised, currents] = henries
    ? windByMatrix(assembly, limb, ends, henries)
    : windByTurns(assembly, limb, ends, saturation.webers * saturation.perAmp + saturation.henries);
  const branch = new MagnetisingBranch(reactor.id, magnetised, saturation, offsetAmps, assembly.settings.stepS);
  assembly.add(branch);
  assembly.nonlinearBranches.push(branch);
  currents.forEach((read, k) => assembly.probeCurrents(`${name}.w${k + 1}`, [read]));
  assembly.probeCurrents(`${name}.magnetising`, [() => branch.amps]);
  assembly.probes.push({ id: `${name}.flux`, unit: 'Wb', read: () => branch.webers });
}

export function addSaturatedReactor(assembly: Assembly, reactor: Reactor): void {
  reactor.limbs.forEach((limb, k) => addLimb(assembly, reactor, limb, `${reactor.id}.limb${k + 1}`));
}
