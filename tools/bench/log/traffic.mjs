// Who the generated mail is from and to, and what remote servers answer.
const NAMES = 'ana ben chen dara eli femi gus hana ivo jo kai lena mo nia omar pia'.split(' ');
const CUSTOMERS = 2_000_000;

const SENDERS = ['news@shop.example', 'orders@shop.example', 'no-reply@accounts.shop.example'];

const SUBJECTS = [
  (random) => `Your order ${random.between(1e6, 1e7)} has shipped`,
  (random) => `Receipt ${random.between(1e6, 1e7)} from the shop`,
  () => 'Reset your password',
  () => 'This week: twelve things for the kitchen',
];

const PROVIDERS = [
  { share: 40, domain: () => 'bigmail.example' },
  { share: 20, domain: () => 'postbox.example' },
  { share: 10, domain: () => 'inbox.example' },
  { share: 30, domain: (random) => `firm${random.between(1, random.between(1, 5000))}.example` },
];

const SIZES = [
  { share: 80, recipients: [1, 1] },
  { share: 15, recipients: [2, 3] },
  { share: 5, recipients: [4, 12] },
];

const ACCEPTED = { status: 'sent', code: '250 2.0.0', text: ({ token }) => `OK ${token}` };
const GREYLISTED = { status: 'deferred', code: '451 4.7.1', text: () => 'Greylisted, try later' };
const THROTTLED = {
  status: 'deferred',
  code: '421 4.7.28',
  text: ({ token }) => `Unusual rate of mail from your address, slow down. ${token}`,
};
const UNKNOWN = {
  status: 'bounced',
  code: '550 5.1.1',
  text: ({ address }) => `<${address}>: Recipient address rejected: User unknown`,
};
const FULL = {
  status: 'bounced',
  code: '552 5.2.2',
  text: ({ token }) => `The mailbox is over its quota. ${token}`,
};
const BLOCKED = {
  status: 'bounced',
  code: '554 5.7.1',
  text: () => 'Service unavailable; Client host [192.0.2.7] blocked using list.example',
};

/** The answer to each attempt. A recipient whose last answer is a deferral expires. */
const FATES = [
  { share: 90, answers: [ACCEPTED] },
  { share: 4, answers: [GREYLISTED, ACCEPTED] },
  { share: 1.5, answers: [THROTTLED, THROTTLED, ACCEPTED] },
  { share: 2.5, answers: [UNKNOWN] },
  { share: 1, answers: [FULL] },
  { share: 0.7, answers: [BLOCKED] },
  { share: 0.3, answers: [THROTTLED, THROTTLED, THROTTLED, THROTTLED] },
];

/** A message that `isStuck` is deferred once, and is still in the queue when the log ends. */
export function makeMessage(random, { isStuck }) {
  const recipients = new Map();
  for (let left = random.between(...random.weighted(SIZES).recipients); left > 0; left--) {
    const domain = random.weighted(PROVIDERS).domain(random);
    const address = `${random.pick(NAMES)}.${random.between(1, CUSTOMERS)}@${domain}`;
    const answers = isStuck ? [THROTTLED] : random.weighted(FATES).answers;
    recipients.set(address, { address, domain, answers });
  }
  return {
    isStuck,
    id: `${random.hex(24)}@shop.example`,
    sender: random.pick(SENDERS),
    subject: random.pick(SUBJECTS)(random),
    size: random.between(2000, 90_000),
    isFiltered: random.chance(0.05),
    recipients: [...recipients.values()],
  };
}
