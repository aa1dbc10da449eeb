import type { AddressInfo, Server } from 'node:net';

/** The URL of a server that is listening, with the port that it was given if it asked for any. */
export function servedUrl(host: string, server: Server): string {
  const { port } = server.address() as AddressInfo;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
