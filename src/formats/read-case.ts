import { InputError } from '../engine/errors';
import type { Case } from './case';
import { readCdf } from './cdf/read-cdf';
import { readMatpower } from './matpower/read-matpower';
import { readNative } from './native/read-native';
import { readRaw } from './psse/read-raw';
import { readSource, type SourceOptions } from './read-source';
import type { SourceFile } from './source-file';

export type { Case, CaseNote } from './case';

interface CaseFormat {
  read: (file: SourceFile) => Case;
  /** What the top of such a file looks like. */
  opening: RegExp;
  ending: RegExp;
}

const OPENING_LENGTH = 20_000;

const FORMATS: CaseFormat[] = [
  { read: readNative, opening: /^\s*\{/, ending: /\.json$/i },
  { read: readMatpower, opening: /^[ \t]*(?:function\b.*=|mpc\.\w+ *=)/im, ending: /\.m$/i },
  { read: readCdf, opening: /^BUS DATA FOLLOWS/im, ending: /\.(?:cdf|cf)$/i },
  { read: readRaw, opening: /^\s*(?:@!|[01][ \t,]+\d[\d.]*[\s,/])/, ending: /\.raw$/i },
];

/** The content decides the format, and the name's ending only where the content does not. */
export function readCase(file: SourceFile): Case {
  const place = { file: file.name };
  if (!/\S/.test(file.text)) throw new InputError('the file is empty.', place);
  const top = file.text.slice(0, OPENING_LENGTH);
  const format =
    FORMATS.find(({ opening }) => opening.test(top)) ?? FORMATS.find(({ ending }) => ending.test(file.name));
  if (!format) {
    throw new InputError('this is no case file. Tieline reads its own JSON, MATPOWER, PSS/E RAW and IEEE CDF.', place);
  }
  const { network, notes } = format.read(file);
  if (network.buses.length === 0) throw new InputError('the case has no buses.', place);
  if (file.assumedEncoding) {
    const advice = 'If names look wrong, set TIELINE_ENCODING to its code page.';
    notes.unshift({ message: `The file is not Unicode, and was read as ${file.assumedEncoding}. ${advice}` });
  }
  return { network, notes };
}

export function loadCase(path: string, options: SourceOptions = {}): Case {
  return readCase(readSource(path, options));
}
