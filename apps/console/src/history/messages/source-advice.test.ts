import { sourceAdvice } from './source-advice';

test.each([
  [[{ format: 'mailgun', has_secret: true }], /^Add a source for Amazon SES/],
  [[{ format: 'ses', has_secret: true }], /have not come yet/],
  [[{ format: 'ses', has_secret: false }], /until it has its secret/],
])('mail that only reached a provider says how to see the rest, given %j', (sources, advice) => {
  expect(sourceAdvice('ses', 'Amazon SES', sources)).toMatch(advice);
});
