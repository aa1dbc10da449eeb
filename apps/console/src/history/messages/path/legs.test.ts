import { needsWholePath, outcomeOf, relaysOn } from './legs';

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

const SES = {
  next_hop: 'email-smtp.eu-west-1.amazonaws.com',
  next_carrier: 'ses',
  next_carrier_title: 'Amazon SES',
};
const toEdge = leg('handed_on', { next_hop: 'edge1.example', reply: '250 queued as 77B' });
const atSes = recipient('delivered', [leg('delivered', SES)]);
const delivered = recipient('delivered', [leg('delivered', { next_hop: 'mx.example' })]);

test('a leg is green only if it ends at a server that is no relay', () => {
  expect([toEdge, ...atSes.path, ...delivered.path].map(outcomeOf)).toEqual([
    ['Handed to edge1.example', 'info'],
    [`Handed to Amazon SES (${SES.next_hop})`, 'info'],
    ['Delivered to mx.example', 'good'],
  ]);
});

test("each relay is offered once, and a recipient's own server never", () => {
  const forked = [toEdge, ...delivered.path, ...delivered.path];
  const paths = [forked, [toEdge, ...atSes.path], delivered.path, []];

  expect(relaysOn(paths)).toEqual(['edge1.example', SES.next_hop]);
});

test('a lone hand-off is drawn as a path unless the verdict tells of it', () => {
  const waiting = recipient('processed', [toEdge], { handed_to: 'edge1.example' });

  expect([recipient('bounced', [toEdge]), waiting, delivered].map(needsWholePath)).toEqual([
    true,
    false,
    false,
  ]);
});
