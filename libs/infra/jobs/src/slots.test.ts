import { Slots } from './slots';

const lanes = (count, fields) =>
  Array.from({ length: count }, () => ({
    inFlight: 0,
    isFailing: false,
    lastStartedAt: 0,
    ...fields,
  }));

/** Starts attempts that never end, for as long as any lane is admitted. */
function saturate(slots, contenders) {
  for (let lane; (lane = slots.choose(contenders)); lane.inFlight++) slots.take(lane);
  return contenders.reduce((sum, { inFlight }) => sum + inFlight, 0);
}

test('any number of failing lanes leave half of the slots to the others', () => {
  const slots = new Slots(100, 0.25);

  expect(saturate(slots, lanes(500, { isFailing: true }))).toBe(50);
  expect(saturate(slots, lanes(500))).toBe(50);
});

test('busy lanes share evenly, and leave room for a newcomer', () => {
  const [slots, busy] = [new Slots(100, 0.25), lanes(3)];
  saturate(slots, busy);

  expect(busy.map(({ inFlight }) => inFlight)).toEqual([25, 25, 25]);
  expect(slots.admits(lanes(1)[0])).toBe(true);
});

test('a freed slot goes to the lane that has waited longest', () => {
  const slots = new Slots(1);
  const waiting = [...lanes(1, { lastStartedAt: 9 }), ...lanes(1, { lastStartedAt: 3 })];
  const free = slots.take(lanes(1)[0]);

  expect(slots.choose(waiting)).toBeUndefined();
  free();
  expect(slots.choose(waiting)).toBe(waiting[1]);
});
