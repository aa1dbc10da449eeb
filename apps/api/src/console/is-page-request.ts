import type { FastifyRequest } from 'fastify';

/** Under these, an error is JSON for a browser too. `/t` has the links in sent mail. */
const OTHER_PATHS = /^\/(?:v\d+|api|t|assets|docs|openapi\.json|metrics|healthz|readyz)(?:[/?]|$)/;

/** Whether a person is opening an address outside the API. A program sends a key, or asks for no HTML. */
export function isPageRequest({ method, url, headers }: FastifyRequest): boolean {
  return (
    ['GET', 'HEAD'].includes(method) &&
    headers.authorization === undefined &&
    /^text\/html\b(?!;\s*q=)/.test(headers.accept ?? '') &&
    !OTHER_PATHS.test(url)
  );
}
