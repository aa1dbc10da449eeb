import type { FastifyInstance } from 'fastify';

/**
 * Lets the requests in hand finish. Node closes the connections that are idle now, but would keep
 * the others open after their answer, for as long as the client likes.
 */
export async function closeServer(fastify: FastifyInstance): Promise<void> {
  const sweep = setInterval(() => fastify.server.closeIdleConnections(), 50);
  try {
    await fastify.close();
  } finally {
    clearInterval(sweep);
  }
}
