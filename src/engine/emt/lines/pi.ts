// Coupled π sections in cascade.
import { range, scaled } from '../algebra/matrix';
import type { Reading } from '../assembly';
import { GROUND, type Link } from '../component';
import { addCoupledSeries, addShunt } from '../elements/branches';
import type { LineModel } from './line-model';

export const addPiLine: LineModel = (assembly, { line, ends, constantsAt }) => {
  const { ohms, henries, siemens, farads } = constantsAt(
    2 * Math.PI * (line.frequencyHz ?? assembly.settings.frequencyHz),
  );
  const sectionKm = line.lengthKm / line.sections;
  const junction = () => ends[0].map((): Link => [assembly.unknown('an inner voltage'), GROUND]);
  const junctions = [ends[0], ...range(line.sections - 1).map(junction), ends[1]];

  const series = range(line.sections).map((section) => {
    const phases = junctions[section].map(([node], k): Link => [node, junctions[section + 1][k][0]]);
    return addCoupledSeries(assembly, phases, scaled(ohms, sectionKm), scaled(henries, sectionKm));
  });
  const shunts = junctions.map((phases, k) => {
    const km = k === 0 || k === line.sections ? sectionKm / 2 : sectionKm;
    const charging = addShunt(assembly, phases, scaled(farads, km), 'farads');
    const leakage = addShunt(assembly, phases, scaled(siemens, km), 'siemens');
    return charging.map(
      (read, phase): Reading =>
        (x) =>
          read(x) + leakage[phase](x),
    );
  });
  return [
    shunts[0].map((read, k) => (x) => read(x) + series[0][k](x)),
    shunts[line.sections].map((read, k) => (x) => read(x) - series[line.sections - 1][k](x)),
  ];
};
