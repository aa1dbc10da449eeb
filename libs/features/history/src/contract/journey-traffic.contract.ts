// Random journeys, with all that makes joining hard: few ids, addresses and Message-IDs to go round,
// clocks that differ, legs that are missing, aliases, notices, holds, and facts that come late.
import type { Observation } from '@mailtrail/events';
import { markingHandOffs } from '@mailtrail/lifecycle';
import { mailgunLeg, postfixLeg, secondsOn, sesLeg, type TestLeg } from '@mailtrail/testing';
import fc from 'fast-check';

const ADDRESSES = ['ann@example.com', 'bo@example.com', 'cy@example.org'];
const few = (max: number): fc.Arbitrary<number> => fc.integer({ min: 0, max });
const seldom = few(4).map((n) => n === 4);

const leg = fc.record({
  carrier: fc.constantFrom('postfix', 'postfix', 'postfix', 'ses', 'mailgun'),
  id: few(5),
  skew: fc.constantFrom(0, 0, -20, 20, 3000),
  tag: fc.option(few(2)),
  isDeferred: seldom,
  isHeld: seldom,
  isNamed: seldom,
  isMissing: seldom,
  hasNotice: seldom,
});

const journey = fc.record({
  header: few(2),
  at: fc.constantFrom(0, 30, 7200),
  legs: fc.array(leg, { minLength: 1, maxLength: 4 }),
  recipients: fc.uniqueArray(
    fc.record({
      recipient: fc.constantFrom(...ADDRESSES),
      length: fc.integer({ min: 1, max: 4 }),
      ending: fc.constantFrom('email.delivered', 'email.bounced', 'email.rejected', 'email.opened'),
      isAlias: seldom,
    }),
    { minLength: 1, selector: ({ recipient }) => recipient },
  ),
});

export const journeyTraffic = fc.array(journey, { minLength: 2, maxLength: 5 });

type Journey = typeof journey extends fc.Arbitrary<infer Value> ? Value : never;

export function legsIn(workspaceId: string, traffic: Journey[]): Observation[] {
  return traffic.flatMap((each) => observationsOf(workspaceId, each));
}

function observationsOf(
  workspaceId: string,
  { header, at, legs, recipients }: Journey,
): Observation[] {
  const carriers = legs.map(({ carrier, id, skew }, place): TestLeg => {
    const facts = { at: at + place + skew, message_id_header: `m${header}@shop.example` };
    if (carrier === 'mailgun') return mailgunLeg(workspaceId, facts);
    if (carrier === 'ses') return sesLeg(workspaceId, id, { at: facts.at });
    return postfixLeg(workspaceId, `host${place}`, `A1B2C${id}`, facts);
  });

  return recipients.flatMap(({ recipient, length, ending, isAlias }) =>
    legs.slice(0, length).flatMap((plan, place, route) => {
      const carrier = carriers[place] as TestLeg;
      const next = place + 1 < route.length ? carriers[place + 1] : undefined;
      const members = [`a.${recipient}`, `b.${recipient}`].map((member) => ({
        recipient: member,
        original_recipient: recipient,
      }));
      const handOff = next && carrier.handsTo(next, { recipient });
      const told = handOff
        ? [plan.isNamed ? markingHandOffs(['*.*'])(handOff) : handOff]
        : (isAlias ? members : [{ recipient }]).map((to) => carrier.tell(ending, to));
      const besides = [
        plan.isDeferred && carrier.tell('email.deferred', { recipient }),
        plan.isHeld && carrier.tell('email.accepted', { recipient, held_at: secondsOn(at + 9) }),
        plan.hasNotice && carrier.bounces({ recipient, detail: { from_report: true } }),
      ].filter((each) => each !== false);

      // Only these know the tag, and they date the message earlier.
      const tags = plan.tag === null ? [] : [{ name: 'set', value: String(plan.tag) }];
      const accepted_at = secondsOn(at + place + Math.min(plan.skew, 0) - 1);
      const late = besides.map((each) => ({
        ...each,
        message: { ...each.message, tags, accepted_at },
      }));
      return plan.isMissing && place > 0 ? [] : [...told, ...late];
    }),
  );
}
