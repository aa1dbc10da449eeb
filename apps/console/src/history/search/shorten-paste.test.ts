import { shortenPaste } from './shorten-paste';

const PROSE = 'This is the mail system at your host. '.repeat(30);

test('a paste that the search takes stays as it is', () => {
  expect(shortenPaste('Ann <ann@example.com>')).toBe('Ann <ann@example.com>');
});

test('a bounce mail comes down to the recipients that it is about', () => {
  const report = 'Final-Recipient: rfc822; ann@example.com Action: failed';

  expect(shortenPaste(`To: news@shop.example ${PROSE} ${report}`)).toBe('ann@example.com');
});

test('other long text comes down to its addresses and ids, wherever they stand', () => {
  const paste = `${PROSE} ${'QUJD'.repeat(50_000)} id 4F1A2B3C4D for <ann@example.com>`;

  expect(shortenPaste(paste)).toBe('4F1A2B3C4D <ann@example.com>');
});
