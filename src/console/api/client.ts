import type { Refusal } from '../../server/api-types';
import { credentials, forgetToken } from './token';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
type Parameter = string | number | boolean | undefined;

export interface List<Item> {
  items: Item[];
}

/** A path whose variable parts are escaped: path`alarms/${id}`. */
export const path = (fixed: TemplateStringsArray, ...parts: (string | number)[]): string =>
  String.raw(fixed, ...parts.map((part) => encodeURIComponent(part)));

export function withQuery(base: string, parameters: Record<string, Parameter | Parameter[]>): string {
  const pairs = Object.entries(parameters).flatMap(([name, given]) =>
    [given].flat().flatMap((value) => (value === undefined || value === '' ? [] : [[name, String(value)]])),
  );
  return pairs.length > 0 ? `${base}?${new URLSearchParams(pairs).toString()}` : base;
}

/** As a sentence for the screen. */
export function reasonOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.replace(/^[a-z](?=[a-z]*\s)/, (letter) => letter.toUpperCase());
}

async function refusalOf(response: Response): Promise<Error> {
  const refusal = (await response.json().catch(() => undefined)) as Refusal | undefined;
  return new Error(refusal?.message ?? `the server answered with status ${response.status}.`);
}

export async function send(method: Method, route: string, body?: unknown, signal?: AbortSignal): Promise<Response> {
  const { token } = credentials.value;
  const headers = {
    ...(token !== undefined && { authorization: `Bearer ${token}` }),
    ...(body !== undefined && { 'content-type': 'application/json' }),
  };
  const response = await fetch(`/api/v1/${route}`, { method, headers, body: JSON.stringify(body), signal }).catch(
    () => {
      throw new Error('the server cannot be reached.');
    },
  );
  if (response.ok) return response;
  const isSessionOver = response.status === 401 && token !== undefined && token === credentials.value.token;
  if (isSessionOver) forgetToken('Your session has ended, or the link is no longer valid.');
  throw await refusalOf(response);
}

export async function ask<Answer>(...request: Parameters<typeof send>): Promise<Answer> {
  return (await send(...request)).json() as Promise<Answer>;
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
