import type { MachineCurves, StabilityResult } from '../../engine/stability/result';
import { rangeOf } from '../../formats/plot/axis';
import type { Panel, Plot } from '../../formats/plot/write-svg';

function scenarioPanels({ timeS: x, machines, buses, frequencyHz }: StabilityResult): Panel[] {
  const reach = ({ angleDeg }: MachineCurves) => rangeOf([angleDeg]).reduce((least, most) => most - least);
  const ranked = machines.toSorted((a, b) => reach(b) - reach(a));
  const curvesOf = (quantity: 'angleDeg' | 'speedPu' | 'vmPu') =>
    ranked.map((machine) => ({ label: machine.id, values: machine[quantity] }));
  const busCurves = buses.map(({ id, vmPu }) => ({ label: id, values: vmPu }));
  return [
    { title: 'Rotor angle from the centre of inertia (degrees)', x, curves: curvesOf('angleDeg') },
    { title: 'Speed (pu)', x, curves: curvesOf('speedPu') },
    { title: 'Terminal voltage (pu)', x, curves: curvesOf('vmPu') },
    { title: 'Bus voltage (pu)', x, curves: busCurves },
    { title: 'Frequency (Hz)', x, curves: [{ label: 'Main island', values: frequencyHz }] },
  ].filter(({ curves }) => curves.length > 0);
}

/** A scenario's curves, or the swings of the worst faults that were screened. */
export function stabilityPlot(result: StabilityResult): Plot {
  const faultPanels = result.screening?.faults.flatMap(({ id, name = id, curves }): Panel[] => {
    if (!curves) return [];
    const swings = curves.machines.map(({ id: label, angleDeg }) => ({ label, values: angleDeg }));
    return [{ title: `Fault ${name}: rotor angle (degrees)`, x: curves.timeS, curves: swings }];
  });
  const verdict = result.stable === null ? 'no verdict' : result.stable ? 'stable' : 'unstable';
  return {
    title: `Transient stability: ${verdict}`,
    xLabel: 'Time (s)',
    panels: faultPanels ?? scenarioPanels(result),
  };
}
