// From the reactances and time constants of a data sheet to the windings that have them exactly (Canay, 1983).
import { ElementError } from '../element-data';
import type { AxisSheet, MachineData } from './schema';

export interface RotorWinding {
  resistance: number;
  leakage: number;
}

export interface AxisCircuit {
  /** Unsaturated. */
  magnetising: number;
  /** The leakage that links the rotor's windings but not the stator. */
  sharedLeakage: number;
  /** The slower first: on the d axis, the field. */
  windings: RotorWinding[];
}

/** T′ and T″, from T′o·T″o = T′·T″·L/L″ and T′o + T″o = T′·L/L′ + T″·(1 − L/L′ + L/L″). */
export function shortCircuitConstants(sheet: Required<Omit<AxisSheet, 'characteristicPu'>>): [number, number] {
  const { synchronousPu, transientPu, subtransientPu, transientS, subtransientS } = sheet;
  const product = (transientS * subtransientS * subtransientPu) / synchronousPu;
  const first = synchronousPu / transientPu;
  const second = 1 - first + synchronousPu / subtransientPu;
  const sum = transientS + subtransientS;
  const slow = (sum + Math.sqrt(sum ** 2 - 4 * first * second * product)) / (2 * first);
  return [slow, product / slow];
}

function oneWinding({ synchronousPu, subtransientPu, subtransientS }: AxisSheet, stator: number): AxisCircuit {
  const magnetising = synchronousPu - stator;
  const leakage = 1 / (1 / (subtransientPu - stator) - 1 / magnetising);
  return {
    magnetising,
    sharedLeakage: 0,
    windings: [{ leakage, resistance: (magnetising + leakage) / subtransientS }],
  };
}

/** The two in parallel have the impedance parallel·(1 + a·s + b·s²)/(1 + c·s). */
function twoWindings(sheet: AxisSheet & { transientPu: number; transientS: number }, stator: number): AxisCircuit {
  const { synchronousPu, transientS, subtransientS, characteristicPu = stator } = sheet;
  const magnetising = synchronousPu - stator;
  const sharedLeakage = 1 / (1 / (characteristicPu - stator) - 1 / magnetising);
  const [slow, fast] = shortCircuitConstants(sheet);
  const [openSum, openProduct] = [transientS + subtransientS, transientS * subtransientS];
  const parallel = magnetising ** 2 / (synchronousPu * (openSum - slow - fast));
  const c = (openProduct - slow * fast) / (openSum - slow - fast);
  const a = (synchronousPu * (slow + fast) - stator * openSum) / magnetising - sharedLeakage / parallel;
  const b = (synchronousPu * slow * fast - stator * openProduct) / magnetising - (c * sharedLeakage) / parallel;
  const root = Math.sqrt(a ** 2 - 4 * b);
  const windings = [root, -root].map((signed) => {
    const resistance = (2 * parallel * signed) / (a - 2 * c + signed);
    return { resistance, leakage: (resistance * (a + signed)) / 2 };
  });
  return { magnetising, sharedLeakage, windings };
}

/** In per unit, at a rated frequency of `omega` rad/s. */
export function axisCircuit(data: MachineData, axis: 'd' | 'q', omega: number): AxisCircuit {
  const sheet: AxisSheet = data[axis];
  const { synchronousPu, transientPu, subtransientPu, transientS } = sheet;
  const refuse = (reason: string) => new ElementError(data.id, `on the ${axis} axis, ${reason}`);
  const rising = [data.leakagePu, subtransientPu, transientPu, synchronousPu].filter((each) => each !== undefined);
  if (rising.some((reactance, k) => k > 0 && reactance <= rising[k - 1])) {
    throw refuse('the reactances must rise from leakage to subtransient, transient and synchronous.');
  }
  if ((transientPu === undefined) !== (transientS === undefined)) {
    throw refuse('give both transientPu and transientS, or neither.');
  }
  const circuit =
    transientPu && transientS
      ? twoWindings({ ...sheet, transientPu, transientS }, data.leakagePu)
      : oneWinding(sheet, data.leakagePu);
  if (!circuit.windings.every(({ resistance, leakage }) => resistance > 0 && leakage > 0)) {
    throw refuse('no real windings have these values. Check the time constants, which are those on open circuit.');
  }
  const windings = circuit.windings.map(({ resistance, leakage }) => ({ resistance: resistance / omega, leakage }));
  return { ...circuit, windings };
}
