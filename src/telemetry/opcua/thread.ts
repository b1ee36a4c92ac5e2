// The entry of the OPC UA thread: one session for each port that it is handed.
import './quiet-stack';

import { parentPort } from 'node:worker_threads';

import { reasonOf } from '../../runtime/reason';
import type { FromSession, SessionOrder, ToSession } from './messages';
import { Session } from './session';

function serve({ plan, port }: SessionOrder): void {
  const post = (message: FromSession) => port.postMessage(message);
  const lost = (error: unknown) => post({ type: 'lost', reason: reasonOf(error) });
  const session = new Session(plan, { readings: (readings) => post({ type: 'readings', readings }), lost });
  session.open().then(() => post({ type: 'opened' }), lost);

  port.once('close', () => void session.close());
  port.on('message', (message: ToSession) => {
    if (message.type === 'close') {
      void session.close().then(() => port.close());
      return;
    }
    const { request, channel, raw } = message;
    session.write(channel, raw).then(
      () => post({ type: 'written', request }),
      (error: unknown) => post({ type: 'written', request, error: reasonOf(error) }),
    );
  });
}

parentPort?.on('message', serve);
