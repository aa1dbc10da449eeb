import { z } from 'zod';

export const ERROR_TYPES = {
  400: 'bad_request_error',
  401: 'auth_error',
  403: 'permission_error',
  404: 'not_found_error',
  409: 'conflict_error',
  413: 'payload_too_large_error',
  414: 'bad_request_error',
  421: 'misdirected_error',
  422: 'validation_error',
  429: 'rate_limit_error',
  500: 'internal_error',
  503: 'service_unavailable_error',
} as const;

const detail = z.object({
  param: z.string(),
  message: z.string(),
  records: z.int().optional().describe('Of a body that failed midway, how many were taken.'),
});
type Detail = z.output<typeof detail>;

export const errorSchema = z.object({
  error: z.object({
    type: z.enum(ERROR_TYPES),
    code: z.string().describe('The cause, for programs.'),
    name: z.string(),
    message: z.string().describe('The cause, for people.'),
    doc_url: z.string(),
    request_id: z.string().describe('Equals the X-Request-Id header.'),
    details: z.array(detail).optional(),
  }),
});

export const searchErrorSchema = z.object({
  errors: z.array(
    z.object({
      code: z.string().describe('The cause, for programs.'),
      message: z.string().describe('The cause, for people.'),
      param: z.string().optional(),
    }),
  ),
});

export const identityErrorSchema = z.object({
  error: z.string().describe('The cause, for people.'),
  details: z.array(detail).optional(),
});

export type ErrorBody = z.output<
  typeof errorSchema | typeof searchErrorSchema | typeof identityErrorSchema
>;

export class ApiError extends Error {
  /** The WWW-Authenticate of a 401 from a route that does not take a key. */
  readonly challenge?: string;

  constructor(
    readonly status: keyof typeof ERROR_TYPES,
    readonly code: string,
    message: string,
    readonly details?: Detail[],
  ) {
    super(message);
  }
}

export function invalid(...details: Detail[]): ApiError {
  const message = details.map(({ param, message }) => `${param}: ${message}`).join('; ');
  return new ApiError(422, 'invalid_parameter', message, details);
}
