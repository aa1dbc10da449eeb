import { text } from 'node:stream/consumers';
import { writeCsv } from './write-csv';

test.each([[[]], [[[]]], [[[], []]]])(
  'a table with no rows has one header: %j',
  async (batches) => {
    expect(await text(writeCsv(['a', 'b'], batches))).toBe('a,b\r\n');
  },
);

test.each([
  ['=1+1', "'=1+1"],
  ['-5', "'-5"],
  ['@example.com', "'@example.com"],
  ["'quoted", "''quoted"],
  ['a;=1', '"a;=1"'],
  ['say "no"\n', '"say ""no""\n"'],
  [-5, '-5'],
  [0, '0'],
  [false, 'false'],
  [null, ''],
  [{ plan: 1 }, '"{""plan"":1}"'],
])('%j is written as %j', async (value, cell) => {
  const batches = [[{ 'a.b': value, n: 1 }], [{ n: 2, left: 'out' }]];

  expect(await text(writeCsv(['a.b', 'n'], batches))).toBe(`a.b,n\r\n${cell},1\r\n,2\r\n`);
});

test('nothing is written if the first batch fails', async () => {
  const batches = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(Error('gone')) }) };

  await expect(writeCsv(['a'], batches).next()).rejects.toThrow('gone');
});
