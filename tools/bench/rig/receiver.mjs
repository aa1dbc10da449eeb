import { once } from 'node:events';
import { createServer } from 'node:http';

const accept = (response) => response.writeHead(204).end();

/** A webhook receiver on loopback that notes when each request came. */
export async function startReceiver(scratch, answer = accept) {
  const times = [];
  const server = createServer((request, response) => {
    times.push(performance.now());
    let body = '';
    request.on('data', (chunk) => (body += chunk)).on('end', () => answer(response, body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  scratch.defer(close);
  return { url: `http://127.0.0.1:${server.address().port}/`, times, close };
}
