import { verdictOf } from './verdict';

const AT = '2026-06-10T12:00:00.000Z';

const leg = (outcome, fields) => ({
  carrier: 'postfix',
  host: 'app1',
  id: '4F1A2',
  outcome,
  next_hop: null,
  next_carrier: null,
  received_at: AT,
  occurred_at: AT,
  reply: null,
  ...fields,
});
const recipient = (status, path, fields) => ({ status, path, deferral_count: 0, ...fields });
const wordsOf = ({ title, meaning, advice }) => [title, meaning, advice].join(' ');

const SES = { next_hop: 'email-smtp.eu-west-1.amazonaws.com', next_carrier: 'ses' };
const DEFERRAL = { type: 'email.deferred', bounce_class: 22 };
const toEdge = leg('handed_on', { next_hop: 'edge1.example', reply: '250 queued as 77B' });
const atSes = recipient('delivered', [leg('delivered', SES)]);
const delivered = recipient('delivered', [leg('delivered', { next_hop: 'mx.example' })]);

test.each(['processed', 'deferred'])(
  'mail that is %s and with a named relay is neither delivered nor to be retried',
  (status) => {
    const handed = recipient(status, [toEdge], { handed_to: 'edge1.example' });

    const verdict = verdictOf(handed, [DEFERRAL]);

    expect(verdict).toMatchObject({
      tone: 'info',
      title: 'Handed to edge1.example, nothing heard since',
      occurred_at: AT,
      reply: '250 queued as 77B',
    });
    expect(wordsOf(verdict)).not.toMatch(/retr|full/);
  },
);

test.each(['accepted', 'processed', 'deferred'])(
  'held mail that is %s waits for an operator, and is not to be retried',
  (status) => {
    const held = recipient(status, [leg('held')], { held_at: AT });

    const verdict = verdictOf(held, [DEFERRAL]);

    expect(verdict).toMatchObject({ label: 'On hold', occurred_at: AT });
    expect(wordsOf(verdict)).toMatch(/operator.*postsuper -H 4F1A2/);
    expect(wordsOf(verdict)).not.toMatch(/retr/);
  },
);

test('an id that is no plain word is never put into a command', () => {
  const held = recipient('processed', [leg('held', { id: 'A; reboot' })], { held_at: AT });

  expect(verdictOf(held, []).advice).not.toContain('reboot');
});

test("the first carrier's deferral is not the answer once the next has the mail", () => {
  const path = [toEdge, leg('queued', { host: 'edge1' })];

  expect(wordsOf(verdictOf(recipient('deferred', path), [DEFERRAL]))).toMatch(
    /^The next carrier has it Postfix on edge1/,
  );
});

test('mail that only reached a provider is not called delivered, and names whose events it awaits', () => {
  expect(verdictOf(atSes, [{ type: 'email.delivered' }])).toMatchObject({
    label: 'Reached Amazon SES',
    tone: 'info',
    title: 'It reached Amazon SES, and the rest is not known',
    awaited_provider: 'ses',
  });
});

test.each([
  ['a provider', atSes],
  ['a named relay', recipient('processed', [toEdge], { handed_to: 'edge1.example' })],
])('a bounce that came back from %s outweighs its having taken the mail', (_taker, taken) => {
  const late = { id: 'late', type: 'email.out_of_band_bounce', bounce_class: 10 };

  expect(verdictOf(taken, [late])).toMatchObject({ label: 'Bounced later', event_id: 'late' });
});

test('an automatic reply leaves mail delivered', () => {
  const away = { type: 'email.out_of_band_bounce', bounce_class: 60 };

  expect(verdictOf(delivered, [{ type: 'email.delivered' }, away]).tone).toBe('good');
});
