import { createRequire } from 'node:module';

/** A module that kafkajs does not export. It is no longer maintained, and is pinned to one version. */
export function internal(path: string): unknown {
  return createRequire(__filename)(`kafkajs/src/${path}`);
}

interface Codec {
  compress: (records: { buffer: Buffer }) => Promise<Buffer>;
  decompress: (data: Buffer) => Promise<Buffer>;
}

/** The codec that a batch's attributes name, of those that `registerCodecs` has set up. */
export const { lookupCodecByAttributes: codecFor } = internal('protocol/message/compression') as {
  lookupCodecByAttributes: (attributes: number) => Codec | null;
};
