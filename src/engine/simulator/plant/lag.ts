/** A step in time. Newton tries it many times, and only the final try changes any state. */
export interface Step {
  lengthS: number;
  isFinal: boolean;
}

/** T dy/dt = u - y */
export interface Lag {
  output: number;
  input: number;
}

export const restingLag = (value: number): Lag => ({ output: value, input: value });

/** How much of a change in its input a lag passes on within a step. */
export const lagGain = (timeS: number, { lengthS }: Step): number => lengthS / (2 * timeS + lengthS);

/** The output at the end of a step, by the trapezoidal rule. */
export function follow(lag: Lag, input: number, timeS: number, step: Step): number {
  const output = lag.output + lagGain(timeS, step) * (input + lag.input - 2 * lag.output);
  if (step.isFinal) {
    lag.output = output;
    lag.input = input;
  }
  return output;
}
