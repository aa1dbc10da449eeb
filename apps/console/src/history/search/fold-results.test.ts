import { foldResults } from './fold-results';

const result = (type, message_id, raw_rcpt_to) => ({ type, message_id, raw_rcpt_to });

test('each recipient of each message has one row, led by its latest event, whatever is loaded', () => {
  const results = [
    result('delivery', 'em_1', 'ann'),
    result('bounce', 'em_1', 'bo'),
    result('delay', 'em_1', 'ann'),
    result('injection', 'em_2', 'ann'),
    result('injection', 'em_1', 'bo'),
  ];
  const leads = (loaded) => foldResults(results.slice(0, loaded)).map(({ latest }) => latest.type);

  expect(leads(2)).toEqual(['delivery', 'bounce']);
  expect(leads(5)).toEqual(['delivery', 'bounce', 'injection']);
  expect(foldResults(results)[0].results).toEqual([results[0], results[2]]);
});
