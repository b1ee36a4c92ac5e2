// The exciter and the governor. They follow each solution, and their outputs hold through the next step.
import { ElementError } from '../element-data';
import type { MachineData } from './schema';

/** From what it measures, and the time since it last did, to its output. */
export type Control = (measured: number, elapsedS: number) => number;

/** (1 + s·leadS)/(1 + s·lagS) by the trapezoidal rule, from rest at `start`. With no lag it passes its input on. */
function leadLag(leadS: number, lagS: number, start: number): Control {
  let [state, lastInput] = [start, start];
  return (input, elapsedS) => {
    if (lagS === 0) return input;
    state += ((input + lastInput - 2 * state) * elapsedS) / (2 * lagS + elapsedS);
    lastInput = input;
    return state + (leadS / lagS) * (input - state);
  };
}

const lag = (lagS: number, start: number) => leadLag(0, lagS, start);
const within = (low: number, high: number, value: number) => Math.min(high, Math.max(low, value));

function requireWithin(id: string, what: string, value: number, [low, high]: number[], names: string): void {
  if (within(low, high, value) === value) return;
  throw new ElementError(id, `it starts with a ${what} of ${value.toFixed(3)} pu, outside ${names}. Widen them.`);
}

/** From the terminal voltage to the field voltage. */
export function exciterOf({ id, exciter, voltagePu }: MachineData, fieldVoltage: number): Control {
  if (!exciter) return () => fieldVoltage;
  const { TR, TC, TB, KA, TA, VRMAX, VRMIN } = exciter;
  requireWithin(id, 'field voltage', fieldVoltage, [VRMIN * voltagePu, VRMAX * voltagePu], 'VRMIN to VRMAX');
  const reference = voltagePu + fieldVoltage / KA;
  const [transducer, compensator, regulator] = [
    lag(TR, voltagePu),
    leadLag(TC, TB, fieldVoltage / KA),
    lag(TA, fieldVoltage),
  ];
  return (volts, elapsedS) => {
    const error = compensator(reference - transducer(volts, elapsedS), elapsedS);
    return within(VRMIN * volts, VRMAX * volts, regulator(KA * error, elapsedS));
  };
}

/** From the speed to the turbines' torque. With no governor, that is constant. */
export function governorOf({ id, governor }: MachineData, power: number): Control {
  if (!governor) return () => power;
  const { T1, T2, T3, T4, T5, T6, K1, K2, K3, PMAX, PMIN } = governor;
  requireWithin(id, 'turbine power', power, [PMIN, PMAX], 'PMIN to PMAX');
  const [relay, servo] = [lag(T1, 0), leadLag(T2, T3, 0)];
  const [chest, reheater, crossover] = [T4, T5, T6].map((lagS) => lag(lagS, power));
  return (speed, elapsedS) => {
    const valve = within(PMIN, PMAX, power - K1 * servo(relay(speed - 1, elapsedS), elapsedS));
    const high = chest(valve, elapsedS);
    const middle = reheater(high, elapsedS);
    return ((1 - K2) * high + K2 * ((1 - K3) * middle + K3 * crossover(middle, elapsedS))) / speed;
  };
}
