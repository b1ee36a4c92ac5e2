/** The data are sound, but the study has no answer. It ends as a result with this reason. */
export class NoSolution extends Error {}

export const RESONANCE = 'the network is in resonance at the power frequency. Check its negative reactances.';
