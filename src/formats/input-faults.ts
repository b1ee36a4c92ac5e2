import { InputError } from '../engine/errors';

/** Past this many, a file has one fault many times over, and reading stops. */
export const MOST_FAULTS = 100;

/** Several faults in one file. The message has a line for each; `reason` and `place` are the first's. */
export class InputFaults extends InputError {
  constructor(readonly faults: readonly InputError[]) {
    super(faults[0].reason, faults[0].place);
    const lines = faults.map((fault) => fault.message);
    if (faults.length >= MOST_FAULTS) lines.push(`Reading stopped after ${faults.length} faults.`);
    this.message = lines.join('\n');
  }
}

export function throwFaults(faults: readonly InputError[]): void {
  if (faults.length > 0) throw new InputFaults(faults);
}
