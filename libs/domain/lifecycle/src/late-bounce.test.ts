import { lateBounceIn } from './late-bounce';

const DELIVERY = { type: 'email.delivered' };

describe.each([
  ['stored', (bounce_class) => ({ type: 'email.out_of_band_bounce', detail: { bounce_class } })],
  ['shown', (bounce_class) => ({ type: 'email.out_of_band_bounce', bounce_class })],
])('of events as they are %s', (_form, late) => {
  test('the late bounce is the first that is a failure', () => {
    const events = [DELIVERY, late(60), late(80), late(90), late(undefined), late(10)];

    expect(lateBounceIn(events)).toBe(events[4]);
    expect(lateBounceIn(events.slice(0, 4))).toBeUndefined();
  });

  test('a recipient who bounced at once has no late bounce', () => {
    expect(lateBounceIn([{ type: 'email.bounced' }, late(10)])).toBeUndefined();
  });
});
