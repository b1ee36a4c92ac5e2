// Another program in a process of its own, which a test can kill and start again.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

import { eventually } from '../../../src/telemetry/telemetry.fixture';

/** Resolves once its output matches `ready`. */
export async function startPeer(undo, [command, ...args], ready) {
  let child;
  const peer = {
    output: '',
    async start() {
      peer.output = '';
      child = spawn(command, args, { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } });
      child.on('error', (error) => (peer.output += error.message));
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (peer.output += text));
      await peer.says(ready);
    },
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    /** A stopped process keeps its sockets open, as a pulled cable does. */
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    tell: (order) => child.stdin.write(`${JSON.stringify(order)}\n`),
    says: (pattern) => eventually(() => expect(peer.output).toMatch(pattern)),
  };
  undo(() => peer.kill());
  await peer.start();
  return peer;
}

/** A self-signed certificate and its key, made by OpenSSL. */
export function makeCertificate(folder, name, ...extensions) {
  const [certificateFile, keyFile] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-subj', `/CN=${name}`];
  const added = extensions.flatMap((extension) => ['-addext', extension]);
  execFileSync('openssl', [...request, ...added, '-out', certificateFile, '-keyout', keyFile], { stdio: 'ignore' });
  return { certificateFile, keyFile };
}
