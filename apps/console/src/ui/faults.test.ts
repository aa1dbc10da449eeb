import { failureOf } from '../api/failure';
import { describeFaults, faultsOf, FieldFault } from './faults';

const FIELDS = [
  { name: 'handle', label: 'Handle', type: 'text' },
  { name: 'since', label: 'Recorded from', type: 'datetime-local' },
  { name: 'expires_at', label: 'Until', type: 'datetime-local' },
  { name: 'days', label: 'Working days', type: 'checkbox' },
  { name: 'file', label: 'File', type: 'file' },
];

const failure = (body, status = 422) => failureOf(Response.json(body, { status }));
const refusal = (param, message) =>
  failure({ error: { message: `${param}: ${message}`, details: [{ param, message }] } });

test.each([
  ['expires_at', 'that time has passed', { expires_at: 'That time has passed.' }],
  ['expires_at', 'must be after since', { expires_at: 'This must be after “Recorded from”.' }],
  ['since', 'give this or expires_at', { since: 'Give this or “Until”.' }],
  ['handle', 'expected an address', { handle: 'Enter an address.' }],
  ['handle', 'mx.example is not public', { handle: 'mx.example is not public.' }],
  ['workingHours.days.0', 'expected a day', { days: 'Choose a day.' }],
  ['body', 'it is empty', { file: 'It is empty.' }],
])('"%s: %s" stands beside its field, in the words of the form', async (param, said, byField) => {
  expect(faultsOf(await refusal(param, said), FIELDS)).toEqual({ byField, others: [] });
});

test.each([
  [{ error: 'handle: too long', details: [{ param: 'handle', message: 'too long' }] }],
  [{ errors: [{ param: 'handle', message: 'handle: too long' }] }],
])('the other shapes of error are read alike (%#)', async (body) => {
  expect(faultsOf(await failure(body), FIELDS).byField).toEqual({ handle: 'This is too long.' });
});

test('a conflict goes to the field that it names, and otherwise to the form', async () => {
  const [taken, full] = ['An identity with this handle exists.', 'A workspace can have 5.'];

  expect(faultsOf(await failure({ error: taken }, 409), FIELDS).byField).toEqual({ handle: taken });
  expect(faultsOf(await failure({ error: full }, 409), FIELDS).others).toEqual([full]);
});

test('a conflict that is worded for the command line becomes a sentence', async () => {
  expect(describeFaults(await failure({ error: 'a workspace named "x" exists' }, 409))).toBe(
    'A workspace named "x" exists.',
  );
});

test('a fault about no field of the form is still said', async () => {
  expect(describeFaults(await refusal('rate_limit', 'must be at least 1'))).toBe(
    'Rate limit: This must be at least 1.',
  );
  expect(describeFaults(new FieldFault('to', 'That is no address.'), FIELDS)).toBe(
    'That is no address.',
  );
});
