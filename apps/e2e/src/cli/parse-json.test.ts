import { gzipSync } from 'node:zlib';
import { postmarkRecord, runMailtrail } from '@mailtrail/testing';

const env = { NODE_OPTIONS: '--max-old-space-size=128' };
const parse = (input) => runMailtrail(['parse', '--output', 'recipients', '-'], { env, input });

/** A thousand times the filler's megabyte, once unpacked. */
function bomb(start, filler) {
  return Buffer.concat([gzipSync(start), ...Array(1000).fill(gzipSync(filler.repeat(1 << 20)))]);
}

test.each([
  ['one endless string', bomb('[{"RecordType":"', 'x'), /longer than 256 KB/],
  ['endless nesting', bomb('{"RecordType":', '['), /nested more than 64 levels/],
])('a gzip bomb of %s is refused in 128 MB of heap', async (_, input, cause) => {
  expect(await parse(input)).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
});

test('a record that is too deep is named, and its neighbour is read', async () => {
  const deep = `${'{"a":'.repeat(100)}1${'}'.repeat(100)}`;

  const { stdout, stderr } = await parse(`[${deep},${JSON.stringify(postmarkRecord('Delivery'))}]`);

  expect(JSON.parse(stdout)).toMatchObject({ status: 'delivered' });
  expect(stderr).toMatch(/1 not understood.*nested more than 64 levels/s);
});
