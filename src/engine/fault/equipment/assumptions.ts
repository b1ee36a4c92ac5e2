// The defaults that stand in for missing data, and the words in which a result lists them.
import type { FaultResult } from '../result';

export const DEFAULTS = {
  machineXPu: 0.2,
  lineZeroMultiple: 3,
  zeroChargingShare: 0.6,
  currentLimitPu: 1.2,
  ratedPowerFactor: 0.85,
};

const MESSAGES = {
  machine: `A machine with no data was assumed to have ${DEFAULTS.machineXPu} pu on its own MVA base.`,
  machineBase:
    'A machine that runs far above its MVA base was taken on that base, so the levels near it may be too low.',
  inverterAsMachine: 'In the flat state a wind, solar or battery unit with no current limit was assumed a machine.',
  machineNegative: 'A machine with no negative-sequence impedance was assumed to have its positive one.',
  machineZero: 'An earthed machine with no zero-sequence impedance was assumed to have its positive one.',
  machineEarthing: 'A machine with no sequence data was assumed solidly earthed.',
  currentLimit: `An inverter with no current limit was assumed to give ${DEFAULTS.currentLimitPu} times its rated current.`,
  gridForming: 'In an island with no machine, the inverters were assumed to form the voltage.',
  lineZero: `A line with no zero-sequence impedance was assumed to have ${DEFAULTS.lineZeroMultiple} times its positive one.`,
  zeroCharging: `A line with no zero-sequence charging was assumed to have ${DEFAULTS.zeroChargingShare} of its positive one.`,
  seriesZero: 'A transformer or series capacitor with no zero-sequence impedance was assumed to have its positive one.',
  unitWindings: 'A unit transformer with no winding data was assumed delta at the machine, and earthed star beyond.',
  tertiary: 'The lowest winding of three, with no winding data, was assumed delta.',
  windings: 'A transformer winding with no data was assumed earthed star.',
  clock: 'Across a star-delta transformer with no clock number, the lower voltage was assumed to lag by 30°.',
  clockLoop: 'The clock numbers round a loop through this branch do not add up; its own was ignored.',
  transformerRating: 'A transformer with no rated MVA got no IEC 60909 correction.',
  powerFactor: `A machine with no rated power factor was assumed to have ${DEFAULTS.ratedPowerFactor}.`,
  insideUnit:
    'The IEC 60909 factors of a power station unit hold for faults beyond it; at this bus they are approximate.',
  resonance:
    'A duty far above the level of its bus comes from resonance with a series capacitor or with charging. No varistor or saturation was assumed to limit it.',
  noBaseVoltage: 'A breaker at a bus with no base voltage was not checked against its rating.',
};

export type Assumption = keyof typeof MESSAGES;

export class Assumptions {
  private readonly elements = new Map<Assumption, string[]>();

  note(assumption: Assumption, element: string): void {
    const elements = this.elements.get(assumption);
    if (elements) elements.push(element);
    else this.elements.set(assumption, [element]);
  }

  /** With those of others. */
  list(...others: Assumptions[]): FaultResult['assumptions'] {
    return (Object.keys(MESSAGES) as Assumption[]).flatMap((assumption) => {
      const elements = new Set([this, ...others].flatMap((each) => each.elements.get(assumption) ?? []));
      return elements.size > 0 ? [{ message: MESSAGES[assumption], elements: [...elements] }] : [];
    });
  }
}
