// Numbers as spreadsheets write them. Only the likes of 1,234 and 1.234 can be read two ways.
import { quoted } from '../../engine/errors';
import type { CsvRecord } from './records';

/** Undefined where the file does not show which it uses. */
export type DecimalMark = '.' | ',' | undefined;

export interface CellFault {
  fault: string;
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;

function markShownBy(text: string): DecimalMark {
  if (TWO_WAYS.test(text)) return undefined;
  const grouped = GROUPED.exec(text);
  if (grouped) return grouped[3] as DecimalMark;
  return /\d*([.,])\d/.exec(text)?.[1] as DecimalMark;
}

/** The mark that the file's other numbers show, or else the one that goes with its delimiter. */
export function decimalMarkOf(records: CsvRecord[], positions: number[], delimiter: string): DecimalMark {
  const shown = new Set<DecimalMark>();
  for (const { cells } of records) {
    for (const at of positions) {
      const text = cells.at(at) ?? '';
      const mayShowMore = (!shown.has('.') && text.includes('.')) || (!shown.has(',') && text.includes(','));
      if (mayShowMore) shown.add(markShownBy(text.trim().slice(0, 40)));
    }
  }
  if (shown.has('.') && shown.has(',')) return undefined;
  if (shown.has('.')) return '.';
  if (shown.has(',')) return ',';
  return ({ ',': '.', ';': ',' } as const)[delimiter];
}

function twoWaysFault(text: string): CellFault {
  const whole = text.replace(/[.,]/, '');
  return { fault: `${quoted(text)} may be a decimal or ${whole}. Write ${text}0 for the decimal, or ${whole}.` };
}

export function readNumber(written: string, mark: DecimalMark): number | CellFault {
  if (mark === '.' && PLAIN.test(written)) return Number(written);
  const text = written.replace(/^'/, '').replace('−', '-');
  if (TWO_WAYS.test(text)) return mark && text.includes(mark) ? Number(text.replace(',', '.')) : twoWaysFault(text);
  const pointed = text.replace(',', '.');
  if (PLAIN.test(pointed)) return Number(pointed);
  const grouped = GROUPED.exec(text);
  if (grouped) return Number(`${grouped[1].replaceAll(grouped[2], '')}.${grouped.at(4) ?? ''}`);
  return { fault: `must be a number, not ${quoted(written)}.` };
}
