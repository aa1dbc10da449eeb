import { afterBounce, bounceKindOf } from './after-bounce';
import { noReplyWindow } from './no-reply-window';
import { repin } from './repin';
import { retryDelays } from './retry-delays';
import { sendClassOf } from './send-class';

test.each([
  [false, 0, 'cold_first_contact'],
  [false, 1, 'cold_followup'],
  [true, 2, 'warm'],
  [true, 3, 'cold_followup'],
])('replied: %s, with %i of ours since, is %s', (hasReplied, unanswered, sendClass) => {
  expect(sendClassOf({ hasReplied, unanswered })).toBe(sendClass);
});

test.each([
  ['5.1.1', 0, true, 0],
  [undefined, 0, true, 0],
  ['4.2.2', 1, false, 2],
  ['4.2.2', 2, true, 3],
])(
  'a bounce with status %s after %i soft ones silences: %s',
  (status, before, doNotContact, softBounceCount) => {
    const standing = { doNotContact: false, softBounceCount: before };
    expect(afterBounce(standing, bounceKindOf(status), 3)).toEqual({
      doNotContact,
      softBounceCount,
    });
  },
);

test('eight attempts take four hours, and no wait is over one', () => {
  expect(retryDelays(240_000).map((wait) => wait / 60_000)).toEqual([4, 8, 16, 32, 60, 60, 60]);
});

test('a spare takes every recipient, peers even out, and with neither the pins go', () => {
  const peer = (id, pinned, isSpare = false) => ({ id, pinned, isSpare, health: 100 });
  const three = ['x', 'y', 'z'];
  expect(repin(three, [peer('a', 0), peer('s', 0, true)]).pins).toEqual(['s', 's', 's']);
  expect(repin(three, [peer('a', 2), peer('b', 0)])).toEqual({ pins: ['b', 'b', 'a'] });
  expect(repin(three, []).pins).toEqual([null, null, null]);
});

test('a window is milliseconds or a span, and within its bounds', () => {
  const given = [1500, '1500', '4h', '3 days', '1.5 Hours', 0, -1, '91d', '3 moons', ''];
  const windows = given.map((each) => noReplyWindow.safeParse(each).data);
  expect(windows).toEqual([1500, 1500, 14_400_000, 259_200_000, 5_400_000, ...Array(5)]);
});
