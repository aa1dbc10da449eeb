import { GROUPS } from '@mailtrail/events';
import { IngestProgress } from './ingest-progress';

/** As the first release gave it out: the projector has yet to reach offset 2 of partition 0. */
const RELEASED_CURSOR = 'eyJzdGFnZSI6InByb2plY3RvciIsImVuZHMiOnsiMCI6Mn19';

const progressAt = (places) =>
  new IngestProgress({
    positions: async (group) => [{ partition: 0, next: 0, end: 0, ...places[group] }],
  });

test('a cursor of the first release waits for its mark, and not for what came later', async () => {
  const busyIngest = { [GROUPS.ingest]: { next: 1, end: 9 } };
  const before = progressAt({ ...busyIngest, [GROUPS.projector]: { next: 1, end: 9 } });
  const after = progressAt({ ...busyIngest, [GROUPS.projector]: { next: 2, end: 9 } });

  expect(await before.check(RELEASED_CURSOR)).toEqual({
    waiting_for: 'projector',
    cursor: RELEASED_CURSOR,
  });
  expect(await after.check(RELEASED_CURSOR)).toEqual({ waiting_for: null, cursor: null });
});

test('input has not settled while the suppression service has its corrections to read', async () => {
  const at = (next) =>
    progressAt({
      [GROUPS.suppression]: { next: 1, end: 1 },
      [GROUPS.suppressionCorrections]: { next, end: 5 },
    });

  const { waiting_for, cursor } = await at(3).check();

  expect(waiting_for).toBe('suppression');
  expect(await at(4).check(cursor)).toEqual({ waiting_for, cursor });
  expect(await at(5).check(cursor)).toEqual({ waiting_for: null, cursor: null });
});
