import { Writable } from 'node:stream';

import { Audience } from './audience';

function client({ reads }) {
  const write = (chunk, _, done) => {
    stream.bytes += chunk.length;
    if (reads) done();
  };
  const stream = Object.assign(new Writable({ write }), { bytes: 0 });
  return stream;
}

it('drops a client that has stopped reading, and goes on serving the others', () => {
  const audience = new Audience();
  const [quick, stuck] = [client({ reads: true }), client({ reads: false })];
  for (const stream of [quick, stuck]) audience.join(stream, Buffer.alloc(0), () => true);
  for (let k = 0; k < 50; k++) audience.send(() => Buffer.alloc(100_000));
  expect([quick.bytes, quick.destroyed, stuck.destroyed, audience.size]).toEqual([5_000_000, false, true, 1]);
});

it('lets a client take its time over a large grid', () => {
  const audience = new Audience();
  const slow = client({ reads: false });
  audience.join(slow, Buffer.alloc(10_000_000), () => true);
  audience.send(() => Buffer.alloc(1000));
  expect(slow.destroyed).toBe(false);
});
