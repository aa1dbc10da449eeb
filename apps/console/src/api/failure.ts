import type { ErrorBody } from './types';

export interface Detail {
  param: string;
  message: string;
  records?: number;
}

interface Detailed {
  details?: Detail[];
}

/** An answer that is no success. Its status is 0 if none came. */
export class ApiFailure extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly requestId?: string,
    readonly body?: unknown,
  ) {
    super(message);
  }
}

export async function failureOf(response: Response): Promise<ApiFailure> {
  const body: unknown = await response.json().catch(() => undefined);
  return new ApiFailure(
    response.status,
    messageIn(body) || `The server answered with status ${response.status}.`,
    response.headers.get('X-Request-Id') ?? undefined,
    body,
  );
}

/** The API has three shapes of error, and a proxy before it may answer with anything. */
function messageIn(json: unknown): string | undefined {
  const body = json as ErrorBody;
  try {
    if ('errors' in body) return body.errors.map(({ message }) => message).join('; ');
    return typeof body.error === 'string' ? body.error : body.error.message;
  } catch {
    return undefined;
  }
}

/** What the API found wrong with each parameter, for a form to say in its own words. */
export function detailsOf(error: unknown): Detail[] {
  if (!(error instanceof ApiFailure)) return [];
  const body = error.body as ErrorBody;
  try {
    if (!('errors' in body)) {
      return ('details' in body ? body.details : (body.error as Detailed).details) ?? [];
    }
    return body.errors.flatMap(({ param, message }) =>
      param ? { param, message: message.replace(`${param}: `, '') } : [],
    );
  } catch {
    return [];
  }
}

/** It will pass by itself. A query that has timed out would only do so again. */
export function isOutage(error: unknown): error is ApiFailure {
  if (!hasStatus(error, 0, 502, 503, 504)) return false;
  return codeIn((error as ApiFailure).body) !== 'query_timeout';
}

export function codeIn(json: unknown): string | undefined {
  const body = json as { error?: { code?: string }; errors?: { code?: string }[] } | undefined;
  return (body?.errors?.[0] ?? body?.error)?.code;
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof ApiFailure && statuses.includes(error.status);
}
