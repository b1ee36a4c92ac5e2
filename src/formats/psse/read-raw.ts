// PSS/E RAW, versions 30 to 35.
import { type Case, Notes } from '../case';
import type { SourceFile } from '../source-file';
import type { Section } from './layouts';
import { RawFile } from './raw-file';
import { RawModel } from './raw-model';
import { readLines, readSwitchingDevices } from './read-branches';
import { readAreas, readBuses, readLoads } from './read-buses';
import { readFactsDevices, readVscLines } from './read-converters';
import { readDcLines } from './read-dc-lines';
import { readGenerators } from './read-generators';
import { readFixedShunts, readSwitchedShunts } from './read-shunts';
import { noteUnusedTerminals, readSubstations } from './read-substations';
import { readTransformers } from './read-transformers';

/** Nodes come before the equipment that ends on them, and switches before the search for a swing bus's units. */
const STEPS = [
  readBuses,
  readSubstations,
  readAreas,
  readLoads,
  readFixedShunts,
  readSwitchedShunts,
  readLines,
  readSwitchingDevices,
  readTransformers,
  readGenerators,
  readDcLines,
  readVscLines,
  readFactsDevices,
  noteUnusedTerminals,
];

const NOT_MODELLED: [Section, string][] = [
  ['multi-terminal DC', 'Multi-terminal DC lines are not modelled, so their power is missing from the flows.'],
  ['GNE device', 'GNE devices are not modelled, so their power is missing from the flows.'],
  ['induction machine', 'Induction machines are not modelled, so their power is missing from the flows.'],
  ['multi-section line', 'The sections of a multi-section line are separate branches; their grouping is not modelled.'],
  ['zone', 'The names of zones are not modelled.'],
  ['inter-area transfer', "Transfers between two areas are not modelled; each area's net interchange is."],
  ['owner', 'Owners are not modelled.'],
];

export function readRaw(source: SourceFile): Case {
  const notes = new Notes();
  const file = new RawFile(source, notes);
  const model = new RawModel(file, notes);
  for (const step of STEPS) step(model);
  for (const [section, message] of NOT_MODELLED) file.each(section, ({ position }) => notes.add(message, position + 1));
  return { network: model.network, notes: notes.list() };
}
