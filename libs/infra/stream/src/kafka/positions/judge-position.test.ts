// The cases that are hard to bring about. positions.system.test.ts has the others, on a real broker.
import { judgePosition } from './judge-position';

const stored = { topicId: 'c/t', offset: 50, epoch: 1, revision: 2, isShared: false };
const ours = (offset, revision = 2) => ({ offset, mark: { revision, restoredAt: 0 } });
const loss = (cause, from, to) => ({ cause, from, to });

test.each([
  ['a crash before the commit repeats a batch', { committed: ours(40) }, 40, []],
  [
    'what was stored and has expired since is no gap',
    { committed: ours(40), earliest: 50 },
    50,
    [],
  ],
  ['a commit of an earlier revision is void', { committed: ours(90, 1) }, 50, []],
  ['an offset past the end is not followed', { committed: { offset: 500 } }, 50, []],
  [
    'a broker that learns of topic ids has the same topic',
    { stored: { ...stored, topicId: 'c/' } },
    50,
    [],
  ],
  [
    'a partition that is shorter, with no epoch to tell where it was cut, is read from its start',
    { committed: ours(50), earliest: 5, latest: 30 },
    5,
    [loss('truncated', null, null)],
  ],
  [
    'a new topic that has expired in part has two gaps',
    { topicId: 'c/u', earliest: 5 },
    5,
    [loss('replaced', 50, null), loss('expired', 0, 5)],
  ],
  [
    'what expired under the first release is a gap at the upgrade',
    { stored: undefined, committed: { offset: 20 }, earliest: 30 },
    30,
    [loss('expired', 20, 30)],
  ],
])('%s', (_, facts, next, losses) => {
  const verdict = judgePosition({ topicId: 'c/t', earliest: 0, latest: 100, stored, ...facts });

  expect(verdict).toMatchObject({ next, losses, isRestore: false });
});

test('a backup without a position cannot tell how much is missing', () => {
  expect(
    judgePosition({ topicId: 'c/t', earliest: 30, latest: 100, committed: ours(90) }),
  ).toMatchObject({ next: 30, isRestore: true, losses: [loss('restored', null, 30)] });
});
