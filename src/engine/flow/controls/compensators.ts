// Static var compensators. Each one's susceptance B is moved, by Newton's method, until V = Vset - slope·Q,
// where Q = B·V². On a limit it is a fixed capacitor or reactor.
import { Complex } from '../../linear/complex';
import { minimiseResidual } from '../../linear/gmres';
import { OFF, electricalBus } from '../../network/topology';
import type { FlowEquations } from '../equations';
import { type Control, VOLTAGE_TOLERANCE_PU } from './outer-loop';
import { Response } from './response';

function findCompensators({ grid }: FlowEquations) {
  return grid.network.shunts.flatMap(({ id, bMvar, compensator }, index) => {
    const bus = grid.shuntBus[index];
    if (!compensator || bus === OFF) return [];
    const remote = compensator.regulatedBus === undefined ? OFF : electricalBus(grid, compensator.regulatedBus);
    const watched = remote !== OFF && grid.islandOf[remote] === grid.islandOf[bus] ? remote : bus;
    return [{ ...compensator, id, index, bus, watched, storedMvar: bMvar }];
  });
}

type Device = ReturnType<typeof findCompensators>[number];

export const compensators: Control = (equations) => {
  const { vm } = equations;
  const { baseMva } = equations.grid.network;
  const devices = findCompensators(equations);
  const susceptance = ({ index }: Device) => equations.shunt(index) / baseMva;
  const error = (device: Device) =>
    device.vmPu - device.slopePu * susceptance(device) * vm[device.bus] ** 2 - vm[device.watched];
  const isLimited = (device: Device) =>
    error(device) > 0
      ? equations.shunt(device.index) >= device.maxMvar
      : equations.shunt(device.index) <= device.minMvar;
  /** With no slope, it has no say over a voltage that a plant holds. */
  const isOverruled = ({ slopePu, bus, watched }: Device) =>
    equations.holdsAngle(bus) ||
    (slopePu === 0 && (equations.holdsMagnitude(watched) || equations.holdsMagnitude(bus)));

  function move(moving: Device[], response: Response): void {
    const effect = (moves: Float64Array) => {
      response.solve(() =>
        moving.forEach(({ bus }, k) => response.inject(bus, new Complex(0, moves[k] * vm[bus] ** 2))),
      );
      return Float64Array.from(moving, (device, k) => {
        const { bus, watched, slopePu } = device;
        const output = moves[k] * vm[bus] ** 2 + 2 * susceptance(device) * vm[bus] * response.magnitude(bus);
        return response.magnitude(watched) + slopePu * output;
      });
    };
    const moves = minimiseResidual(effect, Float64Array.from(moving, error), 1e-4);
    moving.forEach(({ index, minMvar, maxMvar }, k) => {
      equations.setShunt(index, Math.max(minMvar, Math.min(maxMvar, equations.shunt(index) + moves[k] * baseMva)));
    });
  }

  return {
    check() {
      const moving = devices.filter((device) => !isLimited(device) && !isOverruled(device));
      const response =
        moving.some((device) => Math.abs(error(device)) > VOLTAGE_TOLERANCE_PU) && Response.of(equations);
      if (response) move(moving, response);
      return Boolean(response);
    },

    decisions: () =>
      devices
        .filter((device) => !isOverruled(device))
        .map((device) => ({
          element: device.id,
          quantity: 'bMvar',
          from: device.storedMvar,
          to: equations.shunt(device.index),
          outcome: isLimited(device) ? 'limited' : 'regulating',
        })),
  };
};
