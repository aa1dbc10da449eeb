import { Backlog } from './backlog';

test('a lane whose few records are slow to handle leaves the light ones, until it is quick again', () => {
  const backlog = new Backlog({ next: 0, ahead: {} });
  const add = (...lanes) => {
    for (const lane of lanes) backlog.add({ lane, offset: backlog.end, size: 1, bytes: 100 });
  };
  const lanesOf = (taken) => taken.map(({ lane }) => lane);
  add('slow');
  backlog.finish(backlog.takeLight(Infinity), true);
  add('slow', 'quick');

  const [light, heavy] = [backlog.takeLight(Infinity), backlog.takeHeavy(() => Infinity)];

  expect([lanesOf(light), lanesOf(heavy)]).toEqual([['quick'], ['slow']]);
  backlog.finish(heavy, false);
  add('slow');
  expect(lanesOf(backlog.takeLight(Infinity))).toEqual(['slow']);
});
