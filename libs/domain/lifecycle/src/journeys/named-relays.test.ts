import fc from 'fast-check';
import { isRelayHost, markingHandOffs, relayHostFault } from './named-relays';

test.each([
  'edge1.shop.example',
  ' Edge1.Example. ',
  'localhost',
  '192.0.2.*',
  '2001:db8::*',
  '::1',
])('"%s" can name a relay', (host) => expect(relayHostFault(host)).toBeUndefined());

test.each([
  ['edge1.shop.example[192.0.2.21]:25', 'edge1.shop.example'],
  ['relay=edge1.shop.example[2001:db8::1]:25,', 'edge1.shop.example'],
  ['H=edge1.shop.example [192.0.2.21]', 'edge1.shop.example'],
  ['relayhost = [smtp.example.com]:587', 'smtp.example.com'],
  ['smtp:[smtp.example.com]:submission', 'smtp.example.com'],
  ['smtps://user:secret@smtp.example.com:465/', 'smtp.example.com'],
  ['smtp.example.com::587', 'smtp.example.com'],
  ['192.0.2.21:25', '192.0.2.21'],
  ['[IPv6:2001:db8::1]:25', '2001:db8::1'],
])('the refusal of "%s" says to write %s', (pasted, host) => {
  expect(relayHostFault(pasted)).toBe(`must be the name or address alone, so write ${host}`);
  expect(relayHostFault(host)).toBeUndefined();
});

test.each([
  ['', /one host name/],
  ['a.example, b.example', /one host name/],
  ['ann@example.com', /one host name/],
  ['192.0.2.0/24', /one host name/],
  ['.example.com', /one host name/],
  ['bücher.example', /ASCII/],
  ['[*]', /one host name/],
  ['*', /every server/],
  ['*.*', /every server/],
  ['a'.repeat(256), /255 characters/],
])('"%s" is refused with its cause', (host, cause) => {
  expect(relayHostFault(host)).toMatch(cause);
});

test('case and a final dot do not matter, and a pattern must fit the whole host', () => {
  expect(isRelayHost('edge*.Shop.example', 'EDGE1.shop.example.')).toBe(true);
  expect(isRelayHost('shop.example', 'mx.shop.example')).toBe(false);
  expect(isRelayHost('*.shop.example', 'a.shop.example.other.example')).toBe(false);
});

test('a wildcard matches what a regular expression would', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

  fc.assert(
    fc.property(text('a', 'b', '*'), text('a', 'b'), (pattern, host) => {
      const expected = new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(host);
      expect(isRelayHost(pattern, host)).toBe(expected);
    }),
    { numRuns: 1000 },
  );
});

describe('with named relays', () => {
  const mark = markingHandOffs(['edge*.example', '192.0.2.21']);
  const seen = (type, detail) =>
    Object.freeze({ event: Object.freeze({ id: 'ev', type, detail }) });

  test.each([{ remote_host: 'edge1.example' }, { remote_host: 'other', remote_ip: '192.0.2.21' }])(
    'a delivery to %j is a hand-off',
    (detail) => {
      expect(mark(seen('email.delivered', detail))).toEqual(
        seen('email.processed', { ...detail, is_hand_off: true }),
      );
    },
  );

  test.each([
    seen('email.delivered', { remote_host: 'mx.example' }),
    seen('email.delivered', {}),
    seen('email.bounced', { remote_host: 'edge1.example', from_report: true }),
    {},
  ])('%j is left alone', (observation) => expect(mark(observation)).toBe(observation));
});
