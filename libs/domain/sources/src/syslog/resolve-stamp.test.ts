import { Calendar } from './calendar';
import { parseSyslog } from './parse-syslog';
import { resolveStamp } from './resolve-stamp';

const line = (stamp) => `${stamp} mx postfix/qmgr[1]: ABCDEF: removed`;

function resolve(stamps, { reference = '2026-12-01T00:00Z', ...options } = {}) {
  const context = { timezone: 'UTC', reference: Date.parse(reference), ...options };
  let previous;
  return stamps.map((stamp) => {
    previous = resolveStamp(parseSyslog(line(stamp)).stamp, context, previous);
    return previous && new Date(previous).toISOString().slice(0, 16);
  });
}

test.each([
  ['Dec 31 23:59:00', '2027-01-01T00:01Z', '2026-12-31T23:59'],
  ['Jan  1 00:30:00', '2026-12-31T23:00Z', '2027-01-01T00:30'],
  ['Jun 12 00:00:00', '2026-06-10T12:00Z', '2026-06-12T00:00'],
  ['Jun 13 00:00:00', '2026-06-10T12:00Z', '2025-06-13T00:00'],
  ['Feb 29 12:00:00', '2026-06-10T12:00Z', '2024-02-29T12:00'],
])('%s, read at %s, is %s', (stamp, reference, expected) => {
  expect(resolve([stamp], { reference })).toEqual([expected]);
});

test('a day that the given year lacks is no time at all', () => {
  expect(resolve(['Feb 29 12:00:00'], { year: 2026 })).toEqual([undefined]);
});

test.each([
  ['America/New_York', '2026-07-01T16:00'],
  ['Asia/Kathmandu', '2026-07-01T06:15'],
  ['-03:30', '2026-07-01T15:30'],
])('noon in %s is %s', (timezone, expected) => {
  expect(resolve(['Jul  1 12:00:00'], { timezone })).toEqual([expected]);
});

describe('the hour that comes twice in autumn', () => {
  const berlin = { timezone: 'Europe/Berlin' };

  test('is told apart by the order of the lines, which may be a little out of order', () => {
    const stamps = [
      '01:59:00',
      '02:30:05',
      '02:30:01',
      '02:59:00',
      '02:01:00',
      '02:40:00',
      '03:00:00',
    ];

    expect(
      resolve(
        stamps.map((time) => `Oct 25 ${time}`),
        berlin,
      ).map((time) => time.slice(11)),
    ).toEqual(['23:59', '00:30', '00:30', '00:59', '01:01', '01:40', '02:00']);
  });

  test('is told apart by the time of arrival, when lines are shipped as they are written', () => {
    const live = { ...berlin, live: true, reference: '2026-10-25T01:40:02Z' };

    expect(resolve(['Oct 25 02:40:00'], live)).toEqual(['2026-10-25T01:40']);
  });
});

test('a given year is that of the first line, and moves on at New Year', () => {
  const stamps = [
    'Dec 31 23:59:58',
    'Jan  1 00:00:00',
    'Dec 31 23:59:59',
    'Jan  1 00:00:01',
    'Aug  1 00:00:00',
  ];

  const runs = new Calendar(2019).split(stamps.map(line));

  expect(runs.map(({ year, lines }) => [year, lines.length])).toEqual([
    [2019, 1],
    [2020, 1],
    [2019, 1],
    [2020, 2],
  ]);
});
