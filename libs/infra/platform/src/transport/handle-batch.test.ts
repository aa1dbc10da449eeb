import { LostRaceError, OutageError } from '@mailtrail/events';
import { BadRecordError } from '@mailtrail/stream';
import fc from 'fast-check';
import { handleBatch } from './handle-batch';

const recordsOf = (kinds) => kinds.map((kind, offset) => ({ offset, value: kind }));

function decode({ value }) {
  if (value === 'unreadable') throw new BadRecordError('cannot decode');
  return value;
}

const handlerOf = (handle) => ({ decode, handle, isExpendable: () => false });

test('exactly the records that fail are found, and the others are handled in order', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('good', 'good', 'unreadable', 'poison'), { maxLength: 40 }),
      async (kinds) => {
        const records = recordsOf(kinds);
        const handled = [];

        const { bad, suspects } = await handleBatch(
          records,
          handlerOf(async (batch) => {
            if (batch.some(({ value }) => value === 'poison')) throw new TypeError('a bug');
            handled.push(...batch.map(({ record }) => record));
          }),
        );

        const failures = [...bad, ...suspects];
        expect(suspects.map(({ record }) => record)).toEqual(
          records.filter(({ value }) => value === 'poison'),
        );
        expect(handled).toEqual(records.filter(({ value }) => value === 'good'));
        expect(new Set(failures.map(({ record }) => record))).toEqual(
          new Set(records.filter(({ value }) => value !== 'good')),
        );
      },
    ),
  );
});

test('an outage sets nothing aside', async () => {
  const outage = new OutageError('PostgreSQL', new Error('down'));

  await expect(
    handleBatch(
      recordsOf(['good', 'unreadable']),
      handlerOf(() => Promise.reject(outage)),
    ),
  ).rejects.toBe(outage);
});

test.each([
  ['once is tried again', 1, []],
  ['every time is no race', Infinity, [{ record: { offset: 0 } }]],
])('a race that is lost %s', async (_, losses, suspects) => {
  const handle = async () => {
    if (losses-- > 0) throw new LostRaceError('PostgreSQL', 'duplicate key');
  };

  expect(await handleBatch(recordsOf(['good']), handlerOf(handle))).toMatchObject({ suspects });
});
