/**
 * A value as JSON in shared memory. Threads hand it on without copying, and the event loop can store it or send it
 * to a client without parsing it.
 */
export type Packed<Value = unknown> = Uint8Array & { readonly packs?: Value };

export function share<Value>(json: Uint8Array): Packed<Value> {
  const shared = new Uint8Array(new SharedArrayBuffer(json.length));
  shared.set(json);
  return shared;
}

export const bytesOf = (packed: Packed): Buffer => Buffer.from(packed.buffer, packed.byteOffset, packed.length);

export const pack = <Value>(value: Value): Packed<Value> => share(Buffer.from(JSON.stringify(value)));

export const unpack = <Value>(packed: Packed<Value>): Value => JSON.parse(bytesOf(packed).toString()) as Value;
