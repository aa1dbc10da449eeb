import {
  currentCredential,
  forgetCredential,
  headersFor,
  type Credential,
} from '../session/credential';
import { ApiFailure, codeIn, failureOf } from './failure';
import { watchRead } from './slow-reads';
import { withWriteKey, type WriteMemory } from './write-keys';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

interface Options {
  /** A file goes as it is, and anything else as JSON. */
  body?: object;
  signal?: AbortSignal;
  /** In place of the one that is signed in. An empty one is nobody's. */
  credential?: Credential;
  /** For a write that needs no Idempotency-Key, such as one that changes nothing. */
  isQuestion?: boolean;
  memory?: WriteMemory;
}

/** Such a request is nobody's, so its refusal signs nobody out. */
export const AS_NOBODY = { credential: '', isQuestion: true };

let lastRead = -Infinity;

/** In milliseconds, since a read last succeeded. */
export const sinceLastRead = (): number => performance.now() - lastRead;

/** Calls the API, and gives the answer if it is a success. */
export function call(method: Method, url: string, options: Options = {}): Promise<Response> {
  if (method === 'GET' || options.isQuestion) return send(method, url, options);
  const { body, memory } = options;
  return withWriteKey({ method, url, body, memory }, async (writeKey) => {
    const response = await send(method, url, options, { 'Idempotency-Key': writeKey });
    // An answer that breaks off is as lost as one that never began.
    await response.clone().arrayBuffer().catch(unreachable);
    return response;
  });
}

function unreachable(): never {
  throw new ApiFailure(0, 'Mailtrail could not be reached. Try again when it is running.');
}

async function send(
  method: Method,
  url: string,
  { body, signal, credential = currentCredential() }: Options,
  headers?: Record<string, string>,
): Promise<Response> {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(url, {
    method,
    signal,
    cache: 'no-store',
    headers: {
      ...headers,
      ...(credential && headersFor(credential)),
      ...(body && { 'Content-Type': isJson ? 'application/json' : 'application/octet-stream' }),
    },
    body: isJson ? JSON.stringify(body) : body,
  }).catch((error: unknown) => {
    if (signal?.aborted) throw error;
    return unreachable();
  });
  if (response.ok) return response;

  const failure = await failureOf(response);
  if ([401, 421].includes(failure.status) && credential && credential === currentCredential()) {
    forgetCredential(failure.message);
    // The browser now looks signed out, so its cookie must not open the person's other workspaces.
    if (codeIn(failure.body) === 'not_in_workspace')
      call('DELETE', '/v1/session', AS_NOBODY).catch(() => undefined);
  }
  throw failure;
}

export function get<Answer>(url: string, options?: Options): Promise<Answer> {
  const read = call('GET', url, options).then((response) => {
    lastRead = performance.now();
    return response.json() as Promise<Answer>;
  });
  // Only one that can be called off can be tried again.
  return options?.signal ? watchRead(read) : read;
}

export async function post<Answer>(
  url: string,
  body: object = {},
  options?: Options,
): Promise<Answer> {
  return (await call('POST', url, { ...options, body })).json() as Promise<Answer>;
}

export async function patch<Answer>(url: string, body: object): Promise<Answer> {
  return (await call('PATCH', url, { body })).json() as Promise<Answer>;
}

/** Excel reads a CSV file as UTF-8 only if it starts with this. */
export const BYTE_ORDER_MARK = '\ufeff';

/** A link cannot carry the credential, so the file is fetched first and then handed to the browser. */
export async function download(url: string, name: string): Promise<void> {
  const body = await (await call('GET', url)).blob();
  const parts = name.endsWith('.csv') ? [BYTE_ORDER_MARK, body] : [body];
  const href = URL.createObjectURL(new Blob(parts, { type: body.type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
