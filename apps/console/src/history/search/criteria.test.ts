import { withQuery } from '../../api/url';
import { criteriaOf, queryOf, searchLink } from './criteria';
import { inTodaysWords } from './earlier-links';

const NOW = Date.parse('2026-06-10T12:00:00Z');
const translated = (link) => inTodaysWords(new URLSearchParams(link.slice(1)));
const read = (link) => criteriaOf(translated(link).params);
const asked = (link) => decodeURIComponent(withQuery('', queryOf(read(link), NOW)));

test('a link holds its whole search', () => {
  const criteria = {
    q: 'a & b',
    show: 'deferred',
    from: '2026-06-01T00:00:00.000Z',
    filters: { mailbox_provider: ['at&t'], tag: ['a:1', 'b'] },
  };

  expect(read(searchLink(criteria))).toEqual(criteria);
});

test('times are those of the acceptance, unless an event is asked for', () => {
  expect(asked('/?when=24h')).toBe('?created_after=2026-06-09T12:00:00.000Z');
  expect(asked('/?when=1h&counted_as=deferred')).toBe(
    '?counted_as=deferred&occurred_after=2026-06-10T11:00:00.000Z',
  );
});

test('what makes no sense in the address is passed over', () => {
  expect(read('/?show=constructor&when=1y&had=toString&from=soon&to=2026-13-45&ip=+')).toEqual(
    read('/'),
  );
});

test.each([
  ['/?q=ann@example.org&as=recipient&show=bounced', '?has_bounced=true&address=ann@example.org'],
  ['/?q=ann@example.org&as=sender', '?sender=ann@example.org'],
  ['/?q=@example.org&as=domain', '?recipient_domain=example.org'],
  ['/?q=ann&as=recipient', '?q=ann'],
  [
    '/?show=deferred&from=2026-06-01&to=2026-06-02',
    '?had=email.deferred&occurred_after=2026-06-01T00:00:00.000Z&occurred_before=2026-06-02T00:00:00.000Z',
  ],
  [
    '/?show=bounced&to=2026-06-02',
    '?counted_as=all_bounces&occurred_before=2026-06-02T00:00:00.000Z',
  ],
  ['/?recipient=ann@example.org', '?address=ann@example.org'],
  ['/?queue_id=4F1A2&provider=gmail', '?q=4F1A2&mailbox_provider=gmail'],
  ['/?code=5.1.1&show=bounced_in_band', '?counted_as=bounced&bounce_code=5.1.1'],
  ['/?show=engaged', '?had=email.opened&had=email.clicked'],
])("the first release's link %s asks for %s", (link, query) => {
  expect(asked(link)).toBe(query);
});

test('what such a link loses is named', () => {
  expect(translated('/?q=ann&subject=Hello&campaign=june').lost).toEqual(['Hello', 'june']);
});
