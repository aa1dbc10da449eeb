import { BadRecordError } from '@mailtrail/stream';
import fc from 'fast-check';
import { Triage } from './triage';

const times = (count, ...kinds) => Array(count).fill(kinds).flat();

/**
 * A consumer of one partition, stepped by hand. A record's value says what the handler does with it:
 * `good` is stored, `idle` needs nothing, `bad` is refused, `poison` always fails, and `hit` fails
 * while there is a bug.
 */
class Rig {
  records = [];
  committed = 0;
  stored = new Set();
  letters = [];
  runs = 0;
  hasBug = true;

  constructor({ batchSize = 5000, ...overrides } = {}) {
    this.batchSize = batchSize;
    const stream = {
      positions: async () => [{ partition: 0, next: this.committed, end: this.records.length }],
      read: async (_topic, _partition, offset) => this.records.slice(offset, offset + 1000),
    };
    const handler = {
      decode: ({ value }) => value.toString(),
      handle: async (batch) => this.handle(batch),
      isExpendable: () => false,
      ...overrides,
    };
    this.triage = new Triage(stream, { group: 'group', topics: ['topic'] }, handler);
  }

  handle(batch) {
    this.runs++;
    const has = (kind) => batch.some(({ value }) => value === kind);
    if (has('bad')) throw new BadRecordError('refused');
    if (has('poison') || (this.hasBug && has('hit'))) throw new TypeError('x is not a function');
    const work = batch.filter(({ value }) => value !== 'idle');
    for (const { record } of work) this.stored.add(record.offset);
    return { skipped: batch.length - work.length };
  }

  /** Publishes, and consumes as far as a few tries get. Gives the error that it has halted on. */
  async feed(...kinds) {
    for (const kind of kinds) {
      const offset = this.records.length;
      this.records.push({
        topic: 'topic',
        partition: 0,
        offset,
        headers: {},
        value: Buffer.from(kind),
      });
    }
    for (let failures = 0; this.committed < this.records.length;) {
      this.batch ??= this.records.slice(this.committed, this.committed + this.batchSize);
      try {
        const failed = await this.triage.handle(this.batch);
        this.letters.push(...failed.map(({ record }) => record.offset));
        this.committed += this.batch.length;
        [this.batch, failures] = [undefined, 0];
      } catch (error) {
        if (++failures === 3) return error;
      }
    }
    return undefined;
  }

  async expectToRecover() {
    this.hasBug = false;
    expect(await this.feed()).toBeUndefined();
    const lost = this.records.filter(
      ({ offset, value }) =>
        `${value}` !== 'idle' && !this.stored.has(offset) && !this.letters.includes(offset),
    );
    expect(lost).toEqual([]);
  }
}

const HALT = { name: 'HaltError' };

test.each([
  ['every record', times(5000, 'hit')],
  ['half of the records', times(2500, 'good', 'hit')],
  ['one record in fifty', times(100, ...times(49, 'good'), 'hit')],
  ['every record that needs work', times(5, ...times(999, 'idle'), 'hit')],
  ['the only record', ['hit']],
  ['every record but those that are bad', times(10, 'bad', 'hit')],
])('a bug that hits %s halts the consumer, and loses nothing', async (_, kinds) => {
  const rig = new Rig();

  expect(await rig.feed(...kinds)).toMatchObject(HALT);

  expect([rig.committed, rig.letters]).toEqual([0, []]);
  await rig.expectToRecover();
  expect(rig.letters.filter((offset) => kinds[offset] !== 'bad')).toEqual([]);
});

test('a large batch that fails wholly costs about a hundred runs, and each retry two', async () => {
  const rig = new Rig();

  await rig.feed(...times(5000, 'hit'));

  expect(rig.runs).toBeLessThan(140);
});

test('a bug that trickles in is not excused by what worked before it', async () => {
  const rig = new Rig();
  await rig.feed(...times(1000, 'good'));

  for (let count = 0; count < 150; count++) {
    expect(await rig.feed('hit')).toMatchObject(HALT);
    expect(await rig.feed('idle')).toMatchObject(HALT);
  }

  await rig.expectToRecover();
  expect(rig.letters).toEqual([]);
});

test('a bug that hits half of a trickle passes for poison only once', async () => {
  const rig = new Rig();

  for (const kind of times(50, 'hit', 'good')) await rig.feed(kind);

  expect([rig.committed, rig.letters]).toEqual([2, [0]]);
  await rig.expectToRecover();
});

test('a bug that hits half of a backlog shows, however small the batches are', async () => {
  const rig = new Rig({ batchSize: 2 });

  expect(await rig.feed(...times(500, 'hit', 'good'))).toMatchObject(HALT);

  expect(rig.letters).toEqual([]);
});

test('a TypeError in a decoder is no bad data', async () => {
  const rig = new Rig({
    decode: ({ value }) => (rig.hasBug ? value.nothing() : value.toString()),
  });

  expect(await rig.feed(...times(300, 'good'))).toMatchObject(HALT);

  await rig.expectToRecover();
  expect(rig.letters).toEqual([]);
});

test('one poison record is set aside wherever it stands, once any other has worked', () =>
  fc.assert(
    fc.asyncProperty(
      fc.shuffledSubarray([...times(20, 'good', 'idle', 'idle')]),
      fc.nat(60),
      fc.integer({ min: 1, max: 70 }),
      async (others, place, batchSize) => {
        const rig = new Rig({ batchSize });
        const kinds = [...others.toSpliced(place, 0, 'poison'), 'good'];

        expect(await rig.feed(...kinds)).toBeUndefined();

        expect(rig.letters).toEqual([kinds.indexOf('poison')]);
        await rig.expectToRecover();
      },
    ),
  ));

test('a poison record waits alone, and gives way to the first work, however far behind', async () => {
  const rig = new Rig();

  expect(await rig.feed('poison')).toMatchObject(HALT);
  expect(await rig.feed(...times(60_000, 'idle'))).toMatchObject(HALT);
  expect(await rig.feed('good')).toBeUndefined();

  expect(rig.letters).toEqual([0]);
});

test('several poison records hold up no other, and are set aside once they are rare', async () => {
  const rig = new Rig();

  expect(await rig.feed(...times(3, 'poison'))).toMatchObject(HALT);
  expect(await rig.feed(...times(299, 'good'))).toMatchObject(HALT);
  expect(rig.stored.size).toBe(299);
  expect(await rig.feed('good')).toBeUndefined();

  expect(rig.letters).toEqual([0, 1, 2]);
});

test('a poison record at the head does not hide that a bug behind it is gone', async () => {
  const rig = new Rig();
  expect(await rig.feed('poison', ...times(500, 'hit'))).toMatchObject(HALT);

  await rig.expectToRecover();

  expect(rig.letters).toEqual([0]);
});

test('a bug that goes between a failure and the work behind it sets nothing aside', async () => {
  const rig = new Rig({
    batchSize: 1,
    handle: async (batch) => {
      rig.hasBug = rig.runs === 0;
      return rig.handle(batch);
    },
  });

  expect(await rig.feed('hit', 'hit')).toBeUndefined();

  expect([rig.letters, rig.stored.size]).toEqual([[], 2]);
});

test.each([
  ['bad data', 'bad', {}],
  ['expendable records', 'poison', { isExpendable: () => true }],
])('any amount of %s is set aside with no halt', async (_, kind, overrides) => {
  const rig = new Rig(overrides);

  expect(await rig.feed(...times(1000, kind))).toBeUndefined();

  expect(rig.letters).toHaveLength(1000);
  expect(rig.runs).toBeLessThan(1020);
});

test("a halt names the record's place and the error, with its stack and none of the record", async () => {
  const rig = new Rig({
    handle: function storeSubject([{ value }]) {
      throw new TypeError(`cannot use the subject ${JSON.parse(value).subject}`);
    },
  });

  const { message, stack } = await rig.feed('{"subject": "Private matters"}');

  expect(message).toBe(
    'halted at offset 0 of topic, partition 0: TypeError: cannot use the subject … …',
  );
  expect(stack).toContain('storeSubject');
  expect(stack).not.toMatch(/private/i);
});

describe('a handler that needs its records in order', () => {
  /** `hidden` is a kind that fails only in what a rehearsal leaves out. */
  function orderedRig(options) {
    const rig = new Rig({
      ...options,
      handle: async (batch) => {
        if (rig.hasBug && batch.some(({ value }) => value === 'hidden'))
          throw new TypeError('a bug');
        return rig.handle(batch);
      },
      rehearse: () => async (batch) =>
        Object.assign(new Rig(), { hasBug: rig.hasBug }).handle(batch),
    });
    return rig;
  }

  test('gets them in order, whatever fails', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom('good', 'good', 'idle', 'bad', 'hit', 'hidden'), {
          maxLength: 40,
        }),
        fc.integer({ min: 1, max: 50 }),
        async (kinds, batchSize) => {
          const rig = orderedRig({ batchSize });

          await rig.feed(...kinds);

          await rig.expectToRecover();
          expect([...rig.stored]).toEqual([...rig.stored].sort((a, b) => a - b));
        },
      ),
    ));

  test('gets past poison', async () => {
    const rig = orderedRig();

    expect(await rig.feed('poison', 'good', 'poison', ...times(200, 'good'))).toBeUndefined();

    expect([rig.letters, rig.stored.size]).toEqual([[0, 2], 201]);
  });

  test('halts on a failure that a rehearsal cannot show', async () => {
    const rig = orderedRig();

    expect(await rig.feed(...times(500, 'hidden'))).toMatchObject(HALT);

    await rig.expectToRecover();
    expect(rig.letters).toEqual([]);
  });
});
