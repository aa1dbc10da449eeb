import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { CursorError, QueryTimeoutError, QueueFullError } from '@mailtrail/database';
import { ConflictError, messageOf, NotFoundError, OutageError } from '@mailtrail/events';
import { SignInError } from '@mailtrail/people';
import { Logger } from '@mailtrail/platform';
import { ExcessError } from '@mailtrail/workspaces';
import type { FastifyReply } from 'fastify';
import { ApiError, invalid } from './api-error';
import { dialectOf } from './dialect';

/** Gives every failure the error shape of the API that was called. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const error = toApiError(thrown, reply.request.routeOptions.bodyLimit);
    if (error.status === 500) {
      this.logger.error({ err: thrown, request_id: reply.request.id }, 'a request failed');
    }
    sendError(reply, error);
  }
}

export function sendError(reply: FastifyReply, error: ApiError): void {
  reply.send(prepareError(reply, error));
}

/** Sets the status and the headers, and gives the body. */
export function prepareError(reply: FastifyReply, error: ApiError): object {
  const { request } = reply;
  const { status, body } = dialectOf(request).answer(error, request);
  if (status === 401) reply.header('WWW-Authenticate', error.challenge ?? 'Bearer');
  if (status === 503 || error.code === 'too_many_reads') reply.header('Retry-After', '2');
  reply.code(status).header('X-Request-Id', request.id).type('application/json');
  return body;
}

export function toApiError(thrown: unknown, bodyLimit?: number): ApiError {
  if (thrown instanceof ApiError) return thrown;
  if (thrown instanceof NotFoundError) return new ApiError(404, 'not_found', thrown.message);
  if (thrown instanceof ConflictError) return new ApiError(409, thrown.code, thrown.message);
  if (thrown instanceof SignInError) return new ApiError(401, thrown.code, thrown.message);
  if (thrown instanceof ExcessError) return new ApiError(403, 'beyond_reach', thrown.message);
  if (thrown instanceof CursorError)
    return invalid({ param: thrown.parameter, message: thrown.message });
  if (thrown instanceof QueryTimeoutError)
    return new ApiError(503, 'query_timeout', thrown.message);
  if (thrown instanceof QueueFullError) return new ApiError(429, 'too_many_reads', thrown.message);
  if (thrown instanceof OutageError) {
    return new ApiError(
      503,
      'unavailable',
      `${thrown.dependency} is unavailable. Try again shortly.`,
    );
  }

  // What Nest and Fastify refuse before a route's own code runs.
  const status =
    thrown instanceof HttpException
      ? thrown.getStatus()
      : (thrown as { statusCode?: number }).statusCode;
  if (status === 404) return toApiError(new NotFoundError('route'));
  if (status === 413) {
    const limit = bodyLimit ? `the ${bodyLimit / 2 ** 20} MB that this route` : 'this route';
    return new ApiError(413, 'body_too_large', `The body is larger than ${limit} takes.`);
  }
  if (status === 415)
    return new ApiError(400, 'not_json', 'Send JSON, with Content-Type: application/json.');
  if (status !== undefined && status < 500)
    return new ApiError(400, 'bad_request', messageOf(thrown));
  return new ApiError(
    500,
    'internal',
    'Something went wrong. The server log has it under this request id.',
  );
}
