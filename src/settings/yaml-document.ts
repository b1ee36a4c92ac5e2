// A YAML file as plain data, with the line of each value. `!env NAME` and `!file PATH` stand for secrets.
import { dirname, resolve } from 'node:path';

import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';

import { InputError, quoted } from '../engine/errors';
import { readSource } from '../formats/read-source';
import type { Path } from '../formats/schema-faults';
import type { SourceFile } from '../formats/source-file';
import { reasonOf } from '../runtime/reason';

export interface YamlDocument {
  data: unknown;
  /** The same with its secrets hidden, for messages. */
  shown: unknown;
  /** The line of a field or, where the file leaves it out, of the nearest thing around it. */
  lineOf: (path: Path) => number | undefined;
}

const HIDDEN = '(a secret)';
const SECRET_TAGS = ['!env', '!file'];

function readSecret(tag: string, name: string, folder: string): string {
  const secret = tag === '!env' ? process.env[name] : readSource(resolve(folder, name)).text.replace(/\n+$/, '');
  if (secret) return secret;
  throw new InputError(tag === '!env' ? `the environment variable ${quoted(name)} is not set.` : `${name} is empty.`);
}

function offsetOf(document: Document, path: Path): number | undefined {
  if (path.length === 0) return undefined;
  const parent: unknown = document.getIn(path.slice(0, -1), true);
  const node: unknown = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : document.getIn(path, true);
  return isNode(node) ? node.range?.[0] : offsetOf(document, path.slice(0, -1));
}

function hideSecrets(document: Document): void {
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && isScalar(value) && /password/i.test(String(key.value))) value.value = HIDDEN;
    },
    Scalar(_, node) {
      if (SECRET_TAGS.includes(node.tag ?? '')) node.value = HIDDEN;
    },
  });
}

export function readYaml(file: SourceFile): YamlDocument {
  const lineCounter = new LineCounter();
  const customTags = SECRET_TAGS.map((tag) => ({ tag, resolve: (name: string) => name }));
  const document = parseDocument(file.text, { lineCounter, customTags, prettyErrors: false, merge: true });
  const lineAt = (offset: number | undefined) => (offset === undefined ? undefined : lineCounter.linePos(offset).line);
  const fault = (reason: string, offset?: number) => new InputError(reason, { file: file.name, line: lineAt(offset) });

  const slip = [...document.errors, ...document.warnings].at(0);
  if (slip?.code === 'TAG_RESOLVE_FAILED') {
    throw fault('only !env and !file may start with "!". Put other such text in quotes.', slip.pos[0]);
  }
  const oddSpace = file.text.search(/(?<=^[ -]*(?:\w+:)?)\u00a0/m);
  if (oddSpace >= 0) throw fault('a no-break space stands where YAML needs a plain one.', oddSpace);
  if (slip) throw fault(`this is not valid YAML: ${slip.message.replace(/\.$/, '')}.`, slip.pos[0]);
  visit(document, {
    Alias(_, node) {
      if (!node.resolve(document)) throw fault('text that starts with "*" must stand in quotes.', node.range?.[0]);
    },
    Scalar(_, node) {
      if (!node.tag || !SECRET_TAGS.includes(node.tag)) return;
      try {
        node.value = readSecret(node.tag, String(node.value), dirname(file.name));
      } catch (error) {
        throw fault(reasonOf(error), node.range?.[0]);
      }
    },
  });
  try {
    const data: unknown = document.toJS();
    hideSecrets(document);
    return { data, shown: document.toJS(), lineOf: (path) => lineAt(offsetOf(document, path)) };
  } catch (error) {
    throw fault(`this is not valid YAML: ${reasonOf(error)}.`);
  }
}
