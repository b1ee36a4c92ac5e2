// What a MATPOWER file has no place for. Whatever is not listed here is reported, fields added later included.
import type { Network } from '../../engine/network/network';
import type { Notes } from '../case';

/** The fields that are written, or whose treatment has a note of its own. `true` stands for all of them. */
const WRITTEN: Partial<Record<string, string | true>> = {
  name: true,
  baseMva: true,
  frequencyHz: true,
  switches: true,
  areas: 'id',
  buses: 'id name kind area zone baseKv reference isolated vmPu vaDeg minVmPu maxVmPu',
  branches: `id name from to fromClosed toClosed rPu xPu bPu ratio shiftDeg fromShunt toShunt
    ratingMva emergencyRatingMva shortTimeRatingMva transformer`,
  generators: `id name kind bus closed pMw qMvar minMw maxMw minMvar maxMvar mvaBase regulatesVoltage vmPu
    regulatedBus participation cost rampMwPerMin`,
  loads: 'id bus closed pMw qMvar zip',
  shunts: 'id bus closed gMw bMvar',
  dcLines: 'id from to closed pFromMw qFromMvar pToMw qToMvar',
} satisfies Partial<Record<keyof Network, string | true>>;

function noteFields(path: string, elements: readonly object[], written: string, notes: Notes): void {
  const known = new Set(written.split(/\s+/));
  for (const element of elements) {
    for (const [field, value] of Object.entries(element)) {
      if (value !== undefined && !known.has(field)) notes.add(`MATPOWER has no place for ${path}.${field}.`);
    }
  }
}

export function noteUnwritten(network: Network, notes: Notes): void {
  for (const [field, value] of Object.entries<unknown>(network)) {
    const written = WRITTEN[field];
    if (written === true || value === undefined || (Array.isArray(value) && value.length === 0)) continue;
    if (written) noteFields(field, value as object[], written, notes);
    else notes.add(`MATPOWER has no place for ${field}.`);
  }
  const transformers = network.branches.flatMap(({ transformer }) => transformer ?? []);
  noteFields('branches.transformer', transformers, 'impedanceCorrection', notes);
}
