import { applyDecorators } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { Bytes } from '@mailtrail/io';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ApiError } from './api-error';

/** After decompression. `mailtrail import` sends a larger file in pieces. */
export const MAX_STREAMED_BYTES = 1024 ** 3;

const STREAMED = 'application/x-streamed';

type Watcher = (chunk: Buffer | undefined) => void;
const watchers = new WeakMap<FastifyRequest, Watcher>();
/** The stream that each request's route is reading. */
const streams = new WeakMap<FastifyRequest, AsyncGenerator<Buffer>>();

/** Leaves a route's body unread, whatever its Content-Type, for `streamOf`. */
export function StreamedBody(description: string): MethodDecorator {
  return applyDecorators(
    RouteConfig({ isStreamed: true }),
    ApiConsumes('*/*'),
    ApiBody({ description, schema: { type: 'string', format: 'binary' } }),
  );
}

/** Lets a route's JSON body be larger than the server's usual limit. */
export function BodyLimit(bytes: number): MethodDecorator {
  return RouteConfig({ bodyLimit: bytes });
}

export function takesLargeBody(request: FastifyRequest): boolean {
  return 'bodyLimit' in request.routeOptions.config;
}

export function isStreamed(request: FastifyRequest): boolean {
  return 'isStreamed' in request.routeOptions.config;
}

/** Shows a watcher each chunk that `streamOf` hands on, and then nothing if it came to the end. */
export function watchStream(request: FastifyRequest, watcher: Watcher): void {
  watchers.set(request, watcher);
}

/** When its reader gives up early the rest is discarded, so that the client still gets the answer. */
export function streamOf(request: FastifyRequest): Bytes {
  const stream = chunksOf(request);
  if (!streams.has(request)) streams.set(request, stream);
  return stream;
}

async function* chunksOf(request: FastifyRequest): AsyncGenerator<Buffer> {
  const { raw } = request;
  try {
    for await (const chunk of raw.iterator({ destroyOnReturn: false }) as Bytes) {
      watchers.get(request)?.(chunk);
      yield chunk;
    }
    watchers.get(request)?.(undefined);
  } catch {
    throw new ApiError(400, 'body_cut_short', 'The connection ended before the body did.');
  } finally {
    raw.resume();
  }
}

export function configureBodies(server: FastifyInstance): void {
  server.addHook('onRoute', (route) => {
    const config: { bodyLimit?: number } = { bodyLimit: route.bodyLimit, ...route.config };
    route.bodyLimit = config.bodyLimit;
  });
  server.addHook('onRequest', (request, _reply, done) => {
    if (isStreamed(request)) request.raw.headers['content-type'] = STREAMED;
    done();
  });
  // A reader that fails may never say that it has given up, and the connection would wait for it.
  server.addHook('onResponse', (request, _reply, done) => {
    void streams.get(request)?.return(undefined);
    done();
  });

  server.removeAllContentTypeParsers();
  server.addContentTypeParser(STREAMED, (_request, _payload, done) => done(null));
  // Clients send the JSON header with no body too, on a DELETE for one.
  const parseJson = server.getDefaultJsonParser('error', 'error');
  server.addContentTypeParser(
    'application/json',
    { parseAs: 'string' },
    (request, body: string, done) => {
      if (body === '') done(null, undefined);
      else void parseJson(request, body, done);
    },
  );
}
