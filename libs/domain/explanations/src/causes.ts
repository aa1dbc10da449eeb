// What each failure means, and what to do about it, for someone who does not run mail servers.
import type { PathLeg } from '@mailtrail/lifecycle';
import { isSentByProvider } from './carriers';
import type { Explanation } from './explanation';
import { relayTroubleIn, type Failure } from './relay-troubles';

const UNRECOGNISED: Explanation = {
  title: 'The reason was not recognised',
  meaning: 'Mailtrail knows no rule for this reply, so it draws no conclusion about the address.',
  advice: "Read the server's own words. If you see them often, add a bounce rule for them.",
};

const NO_ADDRESS: Explanation = {
  title: 'The address does not exist',
  meaning: 'The receiving side has no such mailbox. It may be mistyped, or have been closed.',
  advice:
    'Check the spelling, and ask for a current address by another route. Sending again will fail again, and harms your reputation.',
};

const NO_ANSWER_TO_PROVIDER =
  "If only this domain is affected, its server is down or the domain is mistyped. If many are, look at your provider's status page, or ask its support.";

export const BY_CLASS: Partial<Record<number, Explanation>> = {
  1: UNRECOGNISED,
  10: NO_ADDRESS,
  20: {
    title: 'The mailbox could not take mail',
    meaning: 'The mailbox or its server is out of service. The address itself may be fine.',
    advice: 'Try again in a day or two. If it goes on, reach the recipient another way.',
  },
  21: {
    title: 'The domain could not be looked up',
    meaning: "DNS gave no usable answer for the recipient's domain. That often passes.",
    advice:
      "Check the domain's spelling and its MX records. If many domains fail at once, check your own resolver.",
    adviceViaProvider: "Check the domain's spelling and its MX records.",
  },
  22: {
    title: 'The mailbox is full',
    meaning: 'The address exists, but its owner has run out of storage.',
    advice:
      'Tell the recipient another way, and send again once they have made room. A mailbox that stays full is often abandoned.',
  },
  23: {
    title: 'The message is too large',
    meaning:
      'It is over the size that the receiving server takes. Attachments grow by a third when they are sent.',
    advice: 'Send a link in place of the attachment, or split the message.',
  },
  24: {
    title: 'Delivery timed out',
    meaning:
      'The receiving server did not answer in time, or never took the message while it was queued.',
    advice:
      "If only this domain is affected, its server is down or slow. If many are, check your server's way out on port 25.",
    adviceViaProvider: NO_ANSWER_TO_PROVIDER,
  },
  25: {
    title: 'A relay would not pass it on',
    meaning:
      'A server on the way would not pass the message on. This is about your settings or your account there, and says nothing of the address.',
    advice:
      "Check your login and limits at the relay, and who may send through it. If the recipient's own server said so, its MX records are wrong.",
  },
  30: {
    ...NO_ADDRESS,
    meaning:
      'A bounce mail says that there is no such mailbox, though it does not name the recipient.',
  },
  40: {
    title: 'It failed, with no cause given',
    meaning: 'The receiving server did not take the message, and did not say why.',
    advice:
      "Send it once more. If that fails too, give the time and the reply to the recipient's mail administrator.",
  },
  50: {
    title: "Blocked by the receiver's policy",
    meaning:
      'A rule on the receiving side refused this sender or this message. The address may well be fine.',
    advice:
      "Follow any link in the reply, and check your SPF, DKIM and DMARC. The recipient's administrator can allow your mail.",
  },
  51: {
    title: 'Blocked for your reputation',
    meaning:
      'Your IP address or domain is on a blocklist, or this receiver distrusts it. Other recipients there are likely affected too.',
    advice:
      'Find and stop the cause first, such as an old list or a stolen account. Then ask to be delisted; the reply often says where.',
  },
  52: {
    title: 'Judged to be spam',
    meaning: "The receiver's filter refused the message for what is in it.",
    advice:
      'Look at its links first: shortened ones and those to listed domains are the usual cause. Sending it unchanged will fail again.',
  },
  53: {
    title: 'An attachment was refused',
    meaning: 'The receiver found a virus, or a kind of file that it does not allow.',
    advice:
      'Scan the file, and send a link to it. Programs, macros and locked archives are widely refused.',
  },
  54: {
    title: 'Blocked as relaying',
    meaning: 'The receiving server does not consider itself responsible for this domain.',
    advice: "Check the domain's MX records, and tell its administrator.",
  },
  60: {
    title: 'An automatic reply',
    meaning:
      'A program answered, as it does for someone who is away. The message most likely arrived.',
    advice: 'Nothing, unless the reply names another address.',
  },
  70: {
    title: 'Asked to try later',
    meaning: 'The receiver is busy, is limiting how fast you send, or makes new senders wait.',
    advice: 'If it happens to much of your mail at this provider, send there more slowly.',
  },
  80: {
    title: 'A request to subscribe',
    meaning: 'One of your own rules reads this reply as a wish to get your mail.',
    advice: 'Confirm it with the recipient before you add them to a list.',
  },
  90: {
    title: 'A request to unsubscribe',
    meaning: 'One of your own rules reads this reply as a wish to get no more mail.',
    advice: 'Add the address to the suppression list.',
  },
  100: {
    title: 'The sender must prove to be a person',
    meaning: 'The recipient holds mail from strangers until they answer a challenge.',
    advice: 'Answer the challenge from the sending address, or ask the recipient to allow it.',
  },
};

const NO_DOMAIN: Explanation = {
  title: 'The domain takes no mail',
  meaning: 'The part after the @ does not exist, or has no mail server.',
  advice: 'Look for a typing error in the domain, and ask for a current address by another route.',
};

const DISABLED: Explanation = {
  title: 'The mailbox is disabled',
  meaning: 'The account exists, but is suspended or has not been used for a long time.',
  advice: 'Reach the recipient another way. It may come back, but stop sending if it stays so.',
};

/** A recipient's own server says the same of an address that takes mail only from insiders. */
const WANTS_LOGIN: Explanation = {
  title: 'The server wants a login',
  meaning: 'It takes this mail only from a sender who has logged in. The address may well be fine.',
  advice:
    "If it is your relay, check the login that your server has for it. If it is the recipient's own server, ask its administrator to allow outside mail.",
};

const NEXT_HOP: Explanation = {
  title: 'The next server could not be looked up',
  meaning:
    "DNS does not know the name of the host that the mail was to go to. That name is not the recipient's domain, and the address may well be fine.",
  advice:
    "Look for that name in the sending server's transport map, routes or relay setting, and correct it. If it is not there, it is the MX host of the recipient's domain, whose administrator has to mend it.",
  adviceViaProvider:
    "The name is most likely the MX host of the recipient's domain. Tell that domain's administrator.",
};

/** The classifier ends a rule's name so when its words were about something else than the recipient. */
const BY_DOUBT: Partial<Record<string, Explanation>> = {
  'other-name': NEXT_HOP,
  'other-address': {
    title: 'The reply is about another address',
    meaning:
      "The server refused an address that is not this recipient's. It may be your sender's, or one that the recipient forwards to. The address that you wrote to may be fine.",
    advice:
      'See which address the reply names. If it is your own, make sure that it can receive mail. Otherwise tell the recipient by another route.',
  },
};

/** Where the classifier's rule tells more than its class. */
const BY_RULE: Partial<Record<string, Explanation>> = {
  'login-required': WANTS_LOGIN,
  'login-code': WANTS_LOGIN,
  'own-provider-refused': {
    title: 'Your provider would not send it',
    meaning:
      "The provider stopped it by a check of its own, such as its suppression list. The recipient's server was not asked.",
    advice:
      'Check how the address is written, and look in your account there for what the reply names.',
  },
  forwarded: {
    title: 'An address behind this one failed',
    meaning:
      'This address is an alias, a list or a forward, and an address that it passes mail on to takes none. The address that you wrote to may be fine, and other members may have got the message.',
    advice:
      'Tell the recipient, or whoever keeps the alias, list or forward, by another route. Ask who got it before you send it again.',
  },
  'next-hop-not-resolved': NEXT_HOP,
  'reply-not-logged': {
    title: 'Sendmail did not log the reply',
    meaning:
      "Sendmail logs the other server's reply only from version 8.16. Without it, the log has only Sendmail's own guess at the cause, so Mailtrail draws no conclusion about the address.",
    advice:
      'Send the bounce mail to Mailtrail, since it quotes the reply. For later mail, upgrade Sendmail.',
  },
  'null-mx': NO_DOMAIN,
  'unknown-domain': NO_DOMAIN,
  'domain-takes-no-mail': NO_DOMAIN,
  'bad-domain-code': NO_DOMAIN,
  'mailbox-disabled': DISABLED,
  'mailbox-disabled-code': DISABLED,
  greylisted: {
    title: 'Greylisted',
    meaning:
      'The receiver turns away a first attempt from a sender that it does not know, and takes a later one.',
    advice: 'If it never gets through, make sure that retries come from the same IP address.',
  },
  'rate-limited': {
    title: 'You are sending too fast',
    meaning:
      'The receiver limits how much it takes from you, or for this mailbox, in a given time.',
    advice:
      'Lower the rate and the number of connections to this provider, and raise new volume slowly.',
  },
  'no-connection': {
    title: 'The server could not be reached',
    meaning: 'The connection to the receiving server was refused or broke off.',
    advice:
      "If only this domain is affected, its server is down or the domain is mistyped. If many are, check your server's way out on port 25.",
    adviceViaProvider: NO_ANSWER_TO_PROVIDER,
  },
  'mail-loop': {
    title: 'The message went round in a loop',
    meaning: 'Servers or forwarding rules kept handing it to each other.',
    advice:
      "Tell the administrator of the recipient's domain. If that is you, check its MX records and forwards.",
  },
  'domain-authentication': {
    title: 'Your domain failed authentication',
    meaning:
      'The receiver could not verify by SPF, DKIM or DMARC that this mail is from the domain in its From.',
    advice:
      "Put the sending IP in your SPF record, and sign with DKIM for the From address's domain. Then send again.",
  },
  'reverse-dns': {
    title: 'Your IP address has no matching name',
    meaning:
      "The receiver wants the sending IP's reverse DNS to name a host that resolves back to it.",
    advice: 'Ask whoever provides the IP address to set its PTR record. Then send again.',
  },
  'encryption-required': {
    title: 'The receiver requires TLS',
    meaning: 'It takes mail only over an encrypted connection, and none was agreed.',
    advice: 'Turn on STARTTLS for outgoing mail at your server. Then send again.',
    adviceViaProvider: 'Look at the TLS settings of your account at the provider. Then send again.',
  },
};

export function causeOf(failure: Failure, path: PathLeg[] = []): Explanation {
  const cause =
    relayTroubleIn(failure) ??
    explanationOfRule(failure.bounce_rule ?? '') ??
    BY_CLASS[failure.bounce_class ?? 1] ??
    UNRECOGNISED;
  const advice = isSentByProvider(path) && cause.adviceViaProvider;
  return advice ? { ...cause, advice } : cause;
}

function explanationOfRule(rule: string): Explanation | undefined {
  return BY_RULE[rule] ?? BY_DOUBT[rule.split(':').at(-1) ?? ''];
}

/** Whether a deferral for this cause goes on until someone mends a setting. */
export function needsMending(failure: Failure): boolean {
  const isNextHop = explanationOfRule(failure.bounce_rule ?? '') === NEXT_HOP;
  return isNextHop || relayTroubleIn(failure) !== undefined;
}
