import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** During a stop, how long a client may neither send what it owes nor read what it is sent. */
const STALL_LIMIT = 2000;
/** For a client that is only slow. It leaves time for the rest of the stop. */
const CLOSE_LIMIT = 10_000;

/** Call before the server listens. Gives the function that closes it, once the requests in hand are done. */
export function closerOf(fastify: FastifyInstance): () => Promise<void> {
  const { server } = fastify;
  const latestResponses = new Map<Socket, ServerResponse | undefined>();
  server.on('connection', (socket: Socket) => {
    latestResponses.set(socket, undefined);
    socket.once('close', () => latestResponses.delete(socket));
  });
  server.on('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    if (latestResponses.has(socket)) latestResponses.set(socket, response);
  });

  const waitsForClient = (socket: Socket): boolean => {
    const response = latestResponses.get(socket);
    return !response?.req.complete || response.writableEnded || socket.writableLength > 0;
  };

  return async () => {
    // A socket's timeout counts only the time in which no byte moves.
    server.on('timeout', (socket: Socket) => {
      if (waitsForClient(socket)) socket.destroy();
      else socket.setTimeout(STALL_LIMIT);
    });
    for (const socket of latestResponses.keys()) socket.setTimeout(STALL_LIMIT);
    const deadline = performance.now() + CLOSE_LIMIT;
    const sweep = setInterval(() => {
      // Node closes those that are idle now, but would keep the others open after their answer.
      server.closeIdleConnections();
      if (performance.now() < deadline) return;
      for (const socket of latestResponses.keys()) if (waitsForClient(socket)) socket.destroy();
    }, 50);
    try {
      await fastify.close();
    } finally {
      clearInterval(sweep);
    }
  };
}
