/** The point of an initial, or of Mt., St., Ft. or Pt., is inside a name. */
const SENTENCE_END = /(?<=\.)(?<!(?:^|\s)(?:\p{Lu}|[MSFP][Tt])\.) (?=\p{Lu})/u;

/** The first sentence of an alarm says what is wrong, and the rest advises. Always show both: the cut is a guess. */
export function partsOf(message: string): { headline: string; advice: string } {
  const [headline, ...advice] = message.split(SENTENCE_END);
  return { headline, advice: advice.join(' ') };
}
