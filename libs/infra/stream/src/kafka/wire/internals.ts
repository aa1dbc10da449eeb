import { createRequire } from 'node:module';

/** A module that kafkajs does not export. It is no longer maintained, and is pinned to one version. */
export function internal(path: string): unknown {
  return createRequire(__filename)(`kafkajs/src/${path}`);
}
