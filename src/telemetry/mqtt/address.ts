// topic, topic#$.json.path or spBv1.0/group/node[/device]#metric. No topic can hold a '#'.
import { InputError, quoted } from '../../engine/errors';
import { isSetPoint, type Quantity } from '../point';

export const SPARKPLUG = 'spBv1.0';

export const isSparkplug = (address: string): boolean => address.startsWith(`${SPARKPLUG}/`);

export type JsonPath = (string | number)[];

export interface PlainAddress {
  kind: 'plain';
  topic: string;
  /** Empty when the payload is the value. */
  path: JsonPath;
}

export interface SparkplugAddress {
  kind: 'sparkplug';
  group: string;
  node: string;
  device?: string;
  metric: string;
}

const STEP = /\.([^.[\]*]+)|\[(\d+)\]|\['([^']*)'\]|\["([^"]*)"\]/y;

function parsePath(text: string): JsonPath {
  const steps = text.startsWith('$') ? text.slice(1) : text.startsWith('[') ? text : `.${text}`;
  const path: JsonPath = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < steps.length;) {
    const step = STEP.exec(steps) as (string | undefined)[] | null;
    if (!step) throw new InputError(`${quoted(text)} is not a JSON path such as $.bays[2].mw.`);
    const [, name, index, singleQuoted, doubleQuoted] = step;
    path.push(name ?? singleQuoted ?? doubleQuoted ?? Number(index));
  }
  return path;
}

function parseSparkplug(topic: string, metric: string): SparkplugAddress {
  const levels = topic.split('/').slice(1);
  if (
    levels.length < 2 ||
    levels.length > 3 ||
    levels.includes('') ||
    /^[ND](BIRTH|DEATH|DATA|CMD)$/.test(levels[1]) ||
    !metric
  ) {
    throw new InputError(
      `write ${SPARKPLUG}/group/node#metric or ${SPARKPLUG}/group/node/device#metric, with no message type.`,
    );
  }
  return { kind: 'sparkplug', group: levels[0], node: levels[1], device: levels.at(2), metric };
}

export function parseMqttAddress(text: string, quantity: Quantity): PlainAddress | SparkplugAddress {
  const cut = text.includes('#') ? text.indexOf('#') : text.length;
  const [topic, rest] = [text.slice(0, cut), text.slice(cut + 1)];
  if (topic === '' || topic.includes('+') || (cut < text.length && rest === '')) {
    throw new InputError('a point has one topic, with no wildcard.');
  }
  if (/\p{Cc}/u.test(topic)) throw new InputError('a topic cannot hold control characters.');
  if (isSparkplug(topic)) return parseSparkplug(topic, rest);
  const path = rest === '' ? [] : parsePath(rest);
  if (isSetPoint(quantity) && path.some((step) => typeof step === 'number')) {
    throw new InputError("a set point's JSON path cannot index an array.");
  }
  return { kind: 'plain', topic, path };
}
