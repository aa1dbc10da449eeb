import { gzipSync } from 'node:zlib';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { compressFrameSync } from 'lz4-napi';
import { compressSync } from 'snappy';
import { MAX_UNPACKED_BYTES, registerCodecs } from './codecs';

registerCodecs();

test.each([
  ['GZIP', gzipSync],
  ['Snappy', compressSync],
  ['LZ4', (data) => compressFrameSync(data, { blockChecksums: true, contentChecksum: true })],
])('%s unpacks up to the limit, and not a byte more', async (name, pack) => {
  const { decompress } = CompressionCodecs[CompressionTypes[name]]();

  expect((await decompress(pack(Buffer.alloc(MAX_UNPACKED_BYTES)))).length).toBe(
    MAX_UNPACKED_BYTES,
  );
  await expect(decompress(pack(Buffer.alloc(MAX_UNPACKED_BYTES + 1)))).rejects.toThrow('32 MB');
});
