import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Binds a port and lets it go again. With no port given, the system picks one that is free. */
export async function freePort(port = 0, host = '127.0.0.1'): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, 'listening');
  const bound = (server.address() as AddressInfo).port;
  await once(server.close(), 'close');
  return bound;
}
