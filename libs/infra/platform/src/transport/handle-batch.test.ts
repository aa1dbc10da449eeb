import { OutageError } from '@mailtrail/events';
import fc from 'fast-check';
import { handleBatch } from './handle-batch';

const recordsOf = (kinds) => kinds.map((kind, offset) => ({ offset, value: kind }));

function decode({ value }) {
  if (value === 'unreadable') throw new Error('cannot decode');
  return value;
}

test('exactly the bad records are set aside, and the others are handled in order', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('good', 'good', 'unreadable', 'poison'), { maxLength: 40 }),
      async (kinds) => {
        const records = recordsOf(kinds);
        const handled = [];

        const failures = await handleBatch(records, decode, async (batch) => {
          if (batch.some(({ value }) => value === 'poison')) throw new TypeError('a bug');
          handled.push(...batch.map(({ record }) => record));
        });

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
    handleBatch(recordsOf(['good', 'unreadable']), decode, () => Promise.reject(outage)),
  ).rejects.toBe(outage);
});
