import { linkOf } from './scope';

const day = { from: '2026-06-10T00:00:00.000Z', to: '2026-06-11T00:00:00.000Z', filters: {} };

test.each([
  [null, true],
  ['2026-06-10T00:00:00Z', true],
  ['2026-06-10T00:00:01Z', false],
])(
  'if mail is kept from %s, whether a figure of 10 June is a link is %s',
  (completeFrom, isLink) => {
    expect(linkOf({ ...day, completeFrom }, 'delivered', 1) !== undefined).toBe(isLink);
  },
);
