import type { Assembly } from '../assembly';
import { GROUND, type Link } from '../component';
import { coupledMatrix } from '../element-data';
import { addBergeronLine } from './bergeron';
import type { LineConstants, LineModel, LineSite } from './line-model';
import { addPiLine } from './pi';
import type { Line } from './schema';

const models: Record<Line['model'], LineModel> = { pi: addPiLine, bergeron: addBergeronLine };

function constantsOf(line: Line, phases: number): LineSite['constantsAt'] {
  const constants: LineConstants = {
    ohms: coupledMatrix(line.id, 'ohmPerKm', line.ohmPerKm, phases),
    henries: coupledMatrix(line.id, 'henryPerKm', line.henryPerKm, phases),
    siemens: coupledMatrix(line.id, 'siemensPerKm', line.siemensPerKm, phases),
    farads: coupledMatrix(line.id, 'faradPerKm', line.faradPerKm, phases),
  };
  return () => constants;
}

export function addLine(assembly: Assembly, line: Line): void {
  const phases = assembly.phases(line.from, line.to);
  const end = (side: 0 | 1) => phases.map((phase): Link => [phase[side], GROUND]);
  const site: LineSite = { line, ends: [end(0), end(1)], constantsAt: constantsOf(line, phases.length) };
  const [from, to] = models[line.model](assembly, site);
  assembly.probeCurrents(`${line.id}.from`, from);
  assembly.probeCurrents(`${line.id}.to`, to);
}
