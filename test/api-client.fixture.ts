import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';

/** Paths start from `/api/v1/`. `call` gives any answer with its status; the others give the body of a success. */
export function apiClient(url, token) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};

  async function call(method, path, body = undefined) {
    const response = await fetch(`${url}/api/v1/${path}`, { method, headers, body: body && JSON.stringify(body) });
    const isJson = response.headers.get('content-type')?.includes('json');
    if (!isJson) await response.body?.cancel();
    return { status: response.status, headers: response.headers, body: isJson ? await response.json() : undefined };
  }

  const succeeding = (method) => async (path, body) => {
    const answer = await call(method, path, body);
    if (answer.status >= 300) throw new Error(`${method} ${path} answered ${answer.status}: ${answer.body?.message}`);
    return answer.body;
  };

  /** Collects the event stream until it is closed, from either side. */
  async function stream() {
    const response = await fetch(`${url}/api/v1/stream`, { headers });
    const input = Readable.fromWeb(response.body);
    const listener = { events: [], isOpen: true, close: () => input.destroy() };
    input.on('close', () => (listener.isOpen = false));
    createInterface({ input })
      .on('line', (line) => line.startsWith('data: ') && listener.events.push(JSON.parse(line.slice(6))))
      .on('error', () => undefined);
    return listener;
  }

  const [get, post, put, patch, remove] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'].map(succeeding);
  return { call, get, post, put, patch, remove, stream };
}
