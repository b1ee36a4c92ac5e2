import { EXDC2, IEEET1, IEEEX1 } from './exciters/direct-current';
import { ESST3A } from './exciters/esst3a';
import { EXAC4 } from './exciters/exac4';
import { EXST1 } from './exciters/exst1';
import { SEXS } from './exciters/sexs';
import { HYGOV } from './governors/hygov';
import { IEEEG1 } from './governors/ieeeg1';
import { TGOV1 } from './governors/tgov1';
import { GENCLS } from './machines/gencls';
import { GENROU } from './machines/genrou';
import { GENSAL } from './machines/gensal';
import { INVERTER } from './machines/inverter';
import { TWOAXIS } from './machines/two-axis';
import type { Role } from './model';
import { IEEEST } from './stabilisers/ieeest';
import { ST2CUT } from './stabilisers/st2cut';

const byName = <Each>(models: Record<string, Each>): ReadonlyMap<string, Each> => new Map(Object.entries(models));

/** Every model, by its role and its name. The .dyr reader knows what is listed here. */
export const library = {
  machine: byName({ GENCLS, GENROU, GENSAL, TWOAXIS, INVERTER }),
  exciter: byName({ SEXS, IEEET1, IEEEX1, EXDC2, ESDC2A: EXDC2, EXST1, ESST3A, EXAC4 }),
  governor: byName({ TGOV1, IEEEG1, HYGOV }),
  stabiliser: byName({ IEEEST, ST2CUT }),
} satisfies Record<Role, unknown>;

export const ROLES = Object.keys(library) as Role[];
