import { recipientIn, wholeAddressesIn } from './addresses-in';

const [ANN, BOB] = ['ann@example.org', 'bob@example.com'];

test.each([
  [`rfc822;${ANN}`, [ANN]],
  [`Ann,${ANN},2026`, [ANN]],
  [`Ann|${ANN}|2026`, [ANN]],
  [`SMTP:${ANN.toUpperCase()}`, [ANN]],
  [`orig_to=${ANN}`, [ANN]],
  [`_${ANN}_`, [ANN]],
  [`‘${ANN}’`, [ANN]],
  [`550 5.1.1 <${ANN}>: ${ANN}... no such user`, [ANN]],
  [`mailto:${ANN}?subject=Hi`, [ANN]],
  ['mailto:ann%2Bnews%40example.org?cc=bob@example.com', ['ann+news@example.org', BOB]],
  [`https://crm.example/people/${ANN}?tab=mail`, [ANN]],
  [`${ANN};${BOB}`, [ANN, BOB]],
  [`${ANN}, ${BOB}`, [ANN, BOB]],
  [`${ANN}/${BOB}`, [ANN, BOB]],
  [`'${ANN}', '${BOB}'`, [ANN, BOB]],
  [`+${ANN}; list=${BOB}`, [`+${ANN}`, `list=${BOB}`]],
  ['o’brien@bücher.example', ["o'brien@xn--bcher-kva.example"]],
])('the addresses of %j are %j', (paste, addresses) => {
  expect(wholeAddressesIn(paste)).toEqual(addresses);
});

test.each(['+', '=', '_', "'", 'a+', 'a=', 'a_', "o'"])('an address keeps its %s', (start) => {
  expect(wholeAddressesIn(start + ANN)).toEqual([start + ANN]);
  expect(wholeAddressesIn(`Ann <${start}${ANN}>`)).toEqual([start + ANN]);
});

test.each([
  'ann',
  'uni.example',
  '@uni.example',
  '*@uni.example',
  'ann@example',
  'ann@example.o',
  'a***n@example.org',
  '…nn@example.org',
])('%j holds no whole address', (paste) => {
  expect(wholeAddressesIn(paste)).toEqual([]);
});

test.each([
  ['Root', 'root'],
  ['<root@localhost>', 'root@localhost'],
  ['"ann b"@example.org', '"ann b"@example.org'],
  [`rfc822;${ANN}`, undefined],
  [`${ANN};${BOB}`, undefined],
  [`mailto:${ANN}?subject=Hi`, undefined],
  ['@uni.example', undefined],
])('%j is the one recipient %j', (paste, recipient) => {
  expect(recipientIn(paste)).toBe(recipient);
});
