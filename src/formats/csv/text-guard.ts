// A leading apostrophe keeps a spreadsheet from running text as a formula, or turning it into a date or number.
const FORMULA = /^['\s=+\-@＝＋－＠]/;
const MONTH = '(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|y|ust|t|tember|ober|ember)?';
const NUMBER_OR_DATE = new RegExp(`^(?=.*\\d)(?:[\\d\\s.,:/%$€£()+e-]|${MONTH}|[ap]m)+$|^(?:true|false)$`, 'i');
/** A spreadsheet shows these as they are written. */
const PLAIN_WHOLE_NUMBER = /^(?:0|[1-9]\d{0,10})$/;
const LONGEST_DATE = 40;

function needsGuard(text: string): boolean {
  if (FORMULA.test(text)) return true;
  return NUMBER_OR_DATE.test(text.slice(0, LONGEST_DATE)) && !PLAIN_WHOLE_NUMBER.test(text);
}

export const guardText = (text: string): string => (needsGuard(text) ? `'${text}` : text);

/** Also undoes `="7-8-1"`, the guard that other programs write. */
export function unguardText(text: string): string {
  if (text.startsWith("'") && needsGuard(text.slice(1))) return text.slice(1);
  return text.startsWith('="') && text.endsWith('"') ? text.slice(2, -1) : text;
}
