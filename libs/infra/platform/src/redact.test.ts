import { DataError } from '@mailtrail/database';
import { describeError, redact } from './redact';

test.each([
  ['no route to postgres://app:p@ss@db:5432/mail', 'no route to postgres://…@db:5432/mail'],
  ['GET https://t.example/t/click?t=token failed', 'GET https://t.example/t/click?… failed'],
  ['421 <zoë+x@example.com>: try later', '421 <…@example.com>: try later'],
  [
    "ERR unknown command 'AUTH', with args beginning with: 'hunter2'",
    "ERR unknown command 'AUTH', with args beginning with: …",
  ],
  ['lost: invalid input syntax for type inet: "a"', 'lost: invalid input syntax for type inet: …'],
  ['connect ECONNREFUSED 127.0.0.1:5432', 'connect ECONNREFUSED 127.0.0.1:5432'],
])('%s is logged as %s', (text, logged) => {
  expect(redact(text)).toBe(logged);
});

test('an error is logged with its place, and without the data that it quotes or carries', () => {
  const errors = [
    new DataError('invalid input syntax for type uuid: "private\n    at home"'),
    Object.assign(new Error('refused'), { parameters: ['private'] }),
  ];
  try {
    JSON.parse('{"a": private}');
  } catch (error) {
    errors.push(error);
  }

  const described = errors.map(describeError);

  expect(described.map(({ type }) => type)).toEqual(['DataError', 'Error', 'SyntaxError']);
  expect(JSON.stringify(described)).not.toMatch(/private|at home/);
  for (const { stack } of described) expect(stack).toContain('redact.test.ts');
});

test('a broken constraint is logged with its name', () => {
  const message =
    'null value in column "status" of relation "messages" violates not-null constraint';

  expect(describeError(new DataError(message)).message).toBe(message);
});
