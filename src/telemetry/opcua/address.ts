// A node id as OPC UA Part 6 writes it: nsu=urn:plant;s=Bay1.MW, ns=2;i=1001, or s=Bay1.MW in the link's namespace.
import { InputError } from '../../engine/errors';

export interface NodeAddress {
  /** A URI, or an index. */
  namespace: string | number;
  /** Such as s=Bay1.MW */
  identifier: string;
}

const NODE_ID =
  /^(?:nsu=([^;]+);|ns=(\d{1,5});)?(s=.+|i=\d{1,10}|g=[\dA-Fa-f]{8}(?:-[\dA-Fa-f]{4}){3}-[\dA-Fa-f]{12}|b=[A-Za-z\d+/]+=*)$/;

export function parseNodeAddress(text: string, linkNamespace: string | undefined): NodeAddress {
  const match = NODE_ID.exec(text);
  if (!match) throw new InputError('write a node id such as nsu=urn:plant;s=Bay1.MW or ns=2;i=1001.');
  const [uri, index, identifier] = [match.at(1), match.at(2), match[3]];
  if (Number(index) > 0xffff || (identifier.startsWith('i=') && Number(identifier.slice(2)) > 0xffff_ffff)) {
    throw new InputError('a number in the node id is too large.');
  }
  const namespace = index === undefined ? (uri?.replace(/%3B/gi, ';') ?? linkNamespace) : Number(index);
  if (namespace === undefined)
    throw new InputError('it names no namespace: start it with nsu=URI; or give the link a namespace.');
  return { namespace, identifier };
}
