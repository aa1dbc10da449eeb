import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../http/api-error';

export const SESSION_COOKIE = 'mailtrail_session';
export const CHALLENGE_COOKIE = 'mailtrail_sign_in';

export function cookieOf({ headers }: FastifyRequest, name: string): string | undefined {
  return parse(headers.cookie ?? '')[name];
}

/** `lifetime` is in milliseconds, and 0 takes the cookie away. */
export function setCookie(
  reply: FastifyReply,
  name: string,
  value: string,
  lifetime: number,
): void {
  const { protocol, headers } = reply.request;
  const cookie = serialize(name, value, {
    path: '/',
    httpOnly: true,
    sameSite: 'strict',
    // Behind a proxy that ends TLS, only the browser knows.
    secure: protocol === 'https' || headers.origin?.startsWith('https:'),
    maxAge: Math.ceil(lifetime / 1000),
  });
  reply.header('Set-Cookie', cookie);
}

/**
 * SameSite does not stop a sibling host or another port. Where a browser does not say who asks, a
 * page elsewhere still cannot send JSON, a DELETE or a header of ours, since the API allows no CORS.
 */
export function refuseOtherSites({ headers }: FastifyRequest): void {
  if (['same-origin', 'none', undefined].includes(headers['sec-fetch-site'])) return;
  throw new ApiError(403, 'cross_site', "A session works only from the console's own pages.");
}
