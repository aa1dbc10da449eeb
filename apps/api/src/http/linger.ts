import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';

const LINGER_LIMIT = 30_000;
const SILENCE_LIMIT = 5000;

/**
 * A connection that is closed while its client still sends is reset, and a client that reads only
 * after it has sent everything then never sees its answer. So the rest of a refused body is read
 * and thrown away first.
 */
export function lingerAfterEarlyAnswers(server: FastifyInstance): void {
  server.addHook('onSend', (request, _reply, payload, done) => {
    if (!request.raw.complete) closeOnlyAfter(request.raw);
    done(null, payload);
  });
}

/** Node calls `destroySoon` after the last answer on a connection. */
function closeOnlyAfter(request: IncomingMessage): void {
  const { socket } = request;
  socket.destroySoon = () => {
    Reflect.deleteProperty(socket, 'destroySoon');
    if (request.complete) {
      socket.destroySoon();
      return;
    }
    const limit = setTimeout(() => socket.destroy(), LINGER_LIMIT).unref();
    socket.setTimeout(SILENCE_LIMIT).once('close', () => clearTimeout(limit));
    request.once('end', () => socket.destroySoon()).resume();
  };
}
