import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { sent } from '@mailtrail/testing';
import { acceptBody } from './accept-body';

const NOISE = createHash('shake256', { outputLength: 20_000 }).update('noise').digest();
const starting = (start) => Buffer.concat([Buffer.from(start, 'latin1'), NOISE]);
const refusalOf = (body) =>
  acceptBody({ accept: async () => undefined }, {}, Readable.from([body]), {
    timezone: 'UTC',
    reference: Date.now(),
  }).catch((error) => error);

test.each([
  ['a JPEG image', starting('\xff\xd8\xff\xe0\0\x10JFIF')],
  ['a JPEG image', gzipSync(starting('\xff\xd8\xff\xe0\0\x10JFIF'))],
  ['a PNG image', starting('\x89PNG\r\n\x1a\n')],
  ['a PDF document', starting('%PDF-1.7\n')],
  ['a binary file', NOISE],
])('%s is called that, and none of its bytes is quoted (%#)', async (kind, file) => {
  const { status, message } = await refusalOf(file);

  expect([status, message]).toEqual([
    422,
    `Cannot read the body: nothing recognisable; it is ${kind}.`,
  ]);
});

test.each([
  [starting('PK\x03\x04\x14\0[Content_Types].xml'), /it is an office document/],
  [starting('PK\x03\x04\x14\0photo.jpg'), /zip data; unpack it first/],
  [Buffer.from('\x1b[32mBuy milk.\x1b[0m'), /it starts with "Buy milk."/],
  [Buffer.from('\ufeffBuy milk.', 'utf16le'), /it starts with "Buy milk."/],
])('an archive and text keep their own causes (%#)', async (file, cause) => {
  expect((await refusalOf(file)).message).toMatch(cause);
});

test('a body that fails midway tells a program how many records were taken', async () => {
  const lines = Array.from({ length: 50 }, (_, n) => sent(`ABCD${n}F`, `user${n}@example.org`));

  const { details } = await refusalOf(gzipSync(`${lines.join('\n')}\n`).subarray(0, -8));

  expect(details).toEqual([{ param: 'body', message: expect.any(String), records: 50 }]);
});
