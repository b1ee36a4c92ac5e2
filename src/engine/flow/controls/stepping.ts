// The loop of every device that moves in steps to bring a value into a band: taps, phase shifters, switched shunts.
// Steps are counted off against the linear response, so that one solve serves many of them.
import { groupBy } from '../../groups';
import type { FlowEquations } from '../equations';
import { type Decision, type OuterLoop } from './outer-loop';
import { Response } from './response';

/** A value to be held within a band. Devices with one `key` share the work. */
export interface Band {
  key: string;
  min: number;
  max: number;
  measure(): number;
  /** Its change in a response, with all settings fixed. */
  change(response: Response): number;
}

export interface SteppedDevice {
  element: string;
  quantity: string;
  band: Band;
  /** The settings that it can take, rising. */
  settings: readonly number[];
  setting(): number;
  set(setting: number): void;
  /** Injects what one unit more of its setting would, and returns the direct effect on its own band's value. */
  disturb(response: Response): number;
}

/** A device that has turned round this often is hunting. */
const MOST_REVERSALS = 2;
/** The response is trusted for this many steps of one device. */
const MOST_STEPS_A_ROUND = 8;
/** A device whose whole range moves its value by less than this share of the band, or of the error, has no say. */
const LEAST_INFLUENCE = 0.01;
const SAME_SETTING = 1e-9;

const outside = ({ min, max }: Band, value: number) => Math.max(0, min - value) - Math.max(0, value - max);

function nextSetting({ settings }: SteppedDevice, present: number, direction: number): number | undefined {
  return direction > 0
    ? settings.find((setting) => setting > present + SAME_SETTING)
    : settings.findLast((setting) => setting < present - SAME_SETTING);
}

class Stepper {
  readonly stored: number;
  direction = 0;
  reversals = 0;
  isLocked = false;

  constructor(readonly device: SteppedDevice) {
    this.stored = device.setting();
  }

  /** Takes one step if that brings `value` nearer to the band, and returns the value expected then. */
  step(value: number, sensitivity: number): number {
    const { device } = this;
    const error = outside(device.band, value);
    const range = device.settings[device.settings.length - 1] - device.settings[0];
    if (Math.abs(sensitivity) * range <= LEAST_INFLUENCE * Math.abs(error)) return value;

    const direction = Math.sign(error * sensitivity);
    const next = direction === 0 ? undefined : nextSetting(device, device.setting(), direction);
    if (next === undefined) return value;
    const expected = value + sensitivity * (next - device.setting());
    if (Math.abs(outside(device.band, expected)) >= Math.abs(error)) return value;
    if (direction === -this.direction && ++this.reversals > MOST_REVERSALS) this.isLocked = true;
    if (this.isLocked) return value;

    this.direction = direction;
    device.set(next);
    return expected;
  }

  decision(): Decision[] {
    const { element, quantity, band } = this.device;
    const [from, to] = [this.stored, this.device.setting()];
    if (outside(band, band.measure()) !== 0)
      return [{ element, quantity, from, to, outcome: this.isLocked ? 'locked' : 'limited' }];
    return from === to ? [] : [{ element, quantity, from, to, outcome: 'regulating' }];
  }
}

/** The devices of one band step in turn, so that parallel transformers stay together. */
function regulate(group: Stepper[], value: number, response: Response): void {
  const sensitivities = group.map(({ device }) => {
    let direct = 0;
    response.solve(() => (direct = device.disturb(response)));
    return direct + device.band.change(response);
  });
  for (let turn = 0; turn < MOST_STEPS_A_ROUND; turn++) {
    value = group.reduce((expected, stepper, k) => stepper.step(expected, sensitivities[k]), value);
  }
}

export function steppingLoop(equations: FlowEquations, devices: SteppedDevice[]): OuterLoop {
  const steppers = devices.map((device) => new Stepper(device));
  const groups = [...groupBy(steppers, ({ device }) => device.band.key).values()];
  const bandOf = (group: Stepper[]) => group[0].device.band;

  return {
    check() {
      const values = groups.map((group) => bandOf(group).measure());
      const straying = [...groups.keys()].filter((k) => outside(bandOf(groups[k]), values[k]) !== 0);
      const response = straying.length > 0 && Response.of(equations);
      if (!response) return false;

      let hasMoved = false;
      for (const k of straying) {
        const before = groups[k].map(({ device }) => device.setting());
        regulate(groups[k], values[k], response);
        groups[k].forEach(({ device }, member) => {
          const move = device.setting() - before[member];
          if (move === 0) return;
          hasMoved = true;
          // The bands still to come count on this move, or neighbours would each make the whole correction.
          response.solve(() => device.disturb(response));
          for (const other of straying) values[other] += move * bandOf(groups[other]).change(response);
        });
      }
      return hasMoved;
    },
    decisions: () => steppers.flatMap((stepper) => stepper.decision()),
  };
}

/** The voltage of an electrical bus as a band. */
export function voltageBand(
  equations: FlowEquations,
  bus: number,
  { minVmPu, maxVmPu }: { minVmPu: number; maxVmPu: number },
): Band {
  return {
    key: String(bus),
    min: minVmPu,
    max: maxVmPu,
    measure: () => equations.vm[bus],
    change: (response) => response.magnitude(bus),
  };
}
