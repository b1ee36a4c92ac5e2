import { Complex } from '../../linear/complex';
import type { SwitchedShunt } from '../../network/control-data';
import { OFF, electricalBus } from '../../network/topology';
import type { Control } from './outer-loop';
import { type SteppedDevice, steppingLoop, voltageBand } from './stepping';

/** Every Mvar that the blocks can make, rising: from all reactors on, through none, to all capacitors on. */
function levelsOf({ blocks }: SwitchedShunt): number[] {
  const levels = [0];
  for (const sign of [-1, 1]) {
    let total = 0;
    for (const { steps, mvar } of blocks.filter((block) => Math.sign(block.mvar) === sign)) {
      for (let step = 0; step < steps; step++) levels.push((total += mvar));
    }
  }
  return levels.sort((a, b) => a - b);
}

export const switchedShunts: Control = (equations) => {
  const { grid, vm } = equations;
  const devices = grid.network.shunts.flatMap(({ id, switched }, index): SteppedDevice[] => {
    const bus = grid.shuntBus[index];
    const watched = switched?.control ? electricalBus(grid, switched.control.bus) : OFF;
    if (!switched?.control || bus === OFF || watched === OFF) return [];
    return [
      {
        element: id,
        quantity: 'bMvar',
        band: voltageBand(equations, watched, switched.control),
        settings: levelsOf(switched),
        setting: () => equations.shunt(index),
        set: (bMvar) => equations.setShunt(index, bMvar),
        disturb(response) {
          response.inject(bus, new Complex(0, vm[bus] ** 2 / grid.network.baseMva));
          return 0;
        },
      },
    ];
  });
  return steppingLoop(equations, devices);
};
