import { recordingLogger } from '@mailtrail/testing';
import { RestoredMail } from './restored-mail';

const STARTED = '2026-06-10T00:00:00.000Z';

/** The projector is behind, on a database that has just started. */
function heldAfter(restoreNoticedAt, restored_at = null) {
  const database = { query: async () => [{ began_at: STARTED, restored_at }] };
  const stream = {
    lastRestore: async () => restoreNoticedAt,
    positions: async () => [{ partition: 0, next: 1, end: 2 }],
  };
  return new RestoredMail(database, stream, undefined, recordingLogger()).heldBefore();
}

test('a slow projector holds no mail if there was no restore', async () => {
  expect(await heldAfter(undefined)).toBeUndefined();
});

test('after a restore, it holds all mail from before the start', async () => {
  expect(await heldAfter('2026-06-10T00:00:05.000Z')).toBe(Date.parse(STARTED));
});

test('after a later restart, it holds no mail that is newer than the restore', async () => {
  const restored = '2026-01-01T00:00:00.000Z';

  expect(await heldAfter(restored)).toBe(Date.parse(restored));
});

test('a restore that only the database knows of holds it too', async () => {
  expect(await heldAfter(undefined, STARTED)).toBe(Date.parse(STARTED));
});
