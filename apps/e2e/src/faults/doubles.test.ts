import { doublesIn } from './doubles';

const arrival = (at, answeredAt, pid) => ({
  recipient: 'ann',
  at,
  answeredAt,
  sender: { pid, name: 'sender-1' },
});
const ARRIVALS = [arrival(10_000, 12_000, 7), arrival(60_000, 60_000, 8)];
const kill = (at, pid = 7) => ({
  kind: 'kill -9 a service',
  target: 'sender-1',
  killed: { pid, at },
});
const outage = (began, ended) => ({
  kind: 'restart PostgreSQL',
  target: 'PostgreSQL',
  began,
  ended,
});

test.each([
  [true, 'was killed while it waited for the answer', [kill(11_000)]],
  [true, 'was killed before PostgreSQL was back', [outage(11_000, 20_000), kill(19_000)]],
  [false, 'was killed long after the answer', [kill(19_000)]],
  [
    false,
    'was killed in an outage that began long after it',
    [outage(18_000, 20_000), kill(19_000)],
  ],
  [false, 'was killed only after the repeat', [outage(11_000, 70_000), kill(61_000)]],
  [false, 'lived, while another process was killed', [kill(11_000, 9)]],
  [false, 'only lost its database', [outage(11_000, 20_000)]],
])('it is %s that a double is excused if its sender %s', (isExcused, _, struck) => {
  expect(doublesIn(ARRIVALS, struck).map(({ excuse }) => excuse !== undefined)).toEqual([
    isExcused,
  ]);
});
