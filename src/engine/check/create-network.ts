import { InputError } from '../errors';
import { type Network, type NetworkInput, networkSchema } from '../network/network';
import { findBrokenReferences } from './integrity';

/** A network from a program's own data, with its defaults filled in and its ids checked. */
export function createNetwork(input: NetworkInput): Network {
  const parsed = networkSchema.safeParse(input);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`${path.join('.') || 'the network'}: ${message}.`);
  }
  const broken = findBrokenReferences(parsed.data, 1).at(0);
  if (broken) throw new InputError(`${broken.path.join('.')}: ${broken.reason}`);
  return parsed.data;
}
