import { Readable } from 'node:stream';
import fc from 'fast-check';
import { unpack } from './unpack';

/** `printf 'one line\n%.0s' {1..40} | zstd`, with a checksum. */
const FRAME = Buffer.from('28b52ffd0458850000486f6e65206c696e650a01005c54cb11063982fe', 'hex');
const TEXT = 'one line\n'.repeat(40);
const SKIPPABLE = Buffer.from('502a4d1802000000abcd', 'hex');

/** A frame of blocks that each stand for 128 KB of one byte. */
function bomb(blocks, window = '58') {
  return Buffer.from(`28b52ffd00${window}${'02001078'.repeat(blocks)}03001078`, 'hex');
}

async function contentOf(chunks, maxBytes) {
  const parts = [];
  for await (const part of unpack(Readable.from(chunks), maxBytes)) parts.push(part);
  return Buffer.concat(parts).toString();
}

test('frames are read one after another, however the bytes arrive', async () => {
  const bytes = Buffer.concat([SKIPPABLE, FRAME, SKIPPABLE, FRAME]);

  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length), async (cut) => {
      expect(await contentOf([bytes.subarray(0, cut), bytes.subarray(cut)])).toBe(TEXT + TEXT);
    }),
  );
});

test('a frame that is shorter than the longest header is read too', async () => {
  expect(await contentOf([Buffer.from('28b52ffd2001090000' + '78', 'hex')])).toBe('x');
});

test('a bomb is stopped at the size limit, and never unpacked whole', async () => {
  await expect(contentOf([bomb(1_000_000)], 1 << 20)).rejects.toThrow(/larger than 1 MB/);
});

test.each([
  ['asks for a huge window', bomb(1, 'a0'), /window of more than 8 MB/],
  ['packs too well to be a log', bomb(1000), /over 200 times its size/],
  ['is cut short', FRAME.subarray(0, -6), /cut short/],
  ['has rubbish behind it', Buffer.concat([FRAME, Buffer.from('rubbish')]), /damaged/],
])('data that %s is refused with the cause', async (_, bytes, cause) => {
  await expect(contentOf([bytes])).rejects.toThrow(cause);
});
