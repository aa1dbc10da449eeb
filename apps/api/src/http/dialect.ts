import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import {
  ERROR_TYPES,
  type ApiError,
  type errorSchema,
  type identityErrorSchema,
  type searchErrorSchema,
} from './api-error';

/** What differs between the APIs that this server speaks. Guards and limits serve both. */
export interface ApiDialect {
  /** Captures the key in an Authorization header. */
  keyPattern: RegExp;
  keyExample: string;
  answer(error: ApiError, request: FastifyRequest): { status: number; body: object };
}

const platform: ApiDialect = {
  keyPattern: /^Bearer +(\S+)$/i,
  keyExample: 'Bearer KEY',
  answer: ({ status, code, message, details }, { id, protocol, host }) => ({
    status,
    body: {
      error: {
        type: ERROR_TYPES[status],
        code,
        name: code.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase()),
        message,
        doc_url: `${protocol}://${host}/docs`,
        request_id: id,
        details,
      },
    } satisfies z.output<typeof errorSchema>,
  }),
};

const eventSearch: ApiDialect = {
  keyPattern: /^(?:(?:AccessKey|Bearer) +)?(\S+)$/i,
  keyExample: 'AccessKey KEY',
  answer: ({ status, code, message, details }) => ({
    status: status === 422 ? 400 : status,
    body: {
      errors: details?.map(({ param, message }) => ({
        code,
        message: `${param}: ${message}`,
        param,
      })) ?? [{ code, message }],
    } satisfies z.output<typeof searchErrorSchema>,
  }),
};

const identities: ApiDialect = {
  ...platform,
  answer: ({ status, message, details }) => ({
    status,
    body: { error: message, details } satisfies z.output<typeof identityErrorSchema>,
  }),
};

/** It goes by the path, since a request can fail before it has a route. */
export function dialectOf({ url }: FastifyRequest): ApiDialect {
  if (url.startsWith('/v1/identities')) return identities;
  return url.startsWith('/api/') ? eventSearch : platform;
}
