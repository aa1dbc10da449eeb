import { EndpointLane } from './endpoint-lane';

const DELIVERED = { status: 'delivered', response_status_code: 204, error: null };
const TIMED_OUT = { status: 'failed', response_status_code: null, error: 'no answer' };
const OVERLOADED = { status: 'failed', response_status_code: 429, error: 'answered 429' };

function busyLane() {
  const lane = new EndpointLane('endpoint', 16);
  lane.target = { failures: 0 };
  lane.expectWork(0);
  return lane;
}

/** Gives it all that it asks for, and starts all that it can. */
function fill(lane, now) {
  for (let count = lane.appetite(now); count > 0; count--) lane.accept({}, now);
  while (lane.canStart(now)) lane.start(now);
  return lane.inFlight;
}

function round(lane, result, now) {
  const opened = fill(lane, now);
  while (lane.inFlight > 0) lane.finish(result, now);
  return opened;
}

test('the window grows to its limit with successes, and shrinks to one with failures', () => {
  const lane = busyLane();
  const results = [...Array(5).fill(DELIVERED), TIMED_OUT, TIMED_OUT];

  expect(results.map((result, now) => round(lane, result, now))).toEqual([2, 4, 8, 16, 16, 16, 1]);
});

test('a lane whose requests hang claims nothing more', () => {
  const lane = busyLane();
  fill(lane, 0);

  expect(lane.appetite(10_000)).toBe(0);
});

test('a fast lane claims ahead, within a bound, and gives back what it could not start', () => {
  const lane = busyLane();
  for (let count = 0; count < 100; count++) round(lane, DELIVERED, 0);
  lane.surrender();

  expect(lane.appetite(0)).toBe(16 + 250);
  fill(lane, 0);
  expect([lane.isStale(1000), lane.isStale(3000)]).toEqual([false, true]);
  lane.finish(DELIVERED, 3000);
  expect(lane.canStart(3000)).toBe(false);
  expect(lane.surrender()).toHaveLength(250);
});

test('a lane that is told to slow down gives up its claims and waits', () => {
  const lane = busyLane();
  round(lane, OVERLOADED, 0);

  expect([lane.isStale(1), lane.appetite(1), lane.wakesAt(1)]).toEqual([true, 0, 1000]);
  expect(fill(lane, 1000)).toBe(1);
});
