import type { Explanation } from './explanation';

export const NOT_THE_RECIPIENT = 'This says nothing of the recipient or their mailbox.';

const LOGIN: Explanation = {
  title: 'Your relay did not accept your login',
  meaning: `Your server gave the relay no login, or a wrong one. ${NOT_THE_RECIPIENT}`,
  advice:
    'Check the user name and password that your server has for the relay, and that they are for this region and have not been revoked.',
};

/** The rules for a relay's refusal of the sender's account. Waiting mends few, so a deferral gets this advice too. */
export const ACCOUNT_REFUSALS: Partial<Record<string, Explanation>> = {
  'account-quota': {
    title: 'Your account at the relay is over its limit',
    meaning: `The relay limits how much or how fast you may send, and you have reached that. ${NOT_THE_RECIPIENT}`,
    advice: "Look at your account's quota and sending rate. Have them raised, or send less.",
  },
  'account-login': LOGIN,
  'login-refused': LOGIN,
  'account-sender': {
    title: 'Your relay does not let you send from this address',
    meaning: `The From address or its domain is not verified there, or your account may not use it. ${NOT_THE_RECIPIENT}`,
    advice:
      'Verify the address or the domain at the relay, or send from one that is verified. A trial account may need its recipients verified too.',
  },
  'account-paused': {
    title: 'Your account at the relay may not send',
    meaning: `The relay has paused your account, has not yet approved it, or keeps it in a sandbox. ${NOT_THE_RECIPIENT}`,
    advice:
      "Read the notices in your account there, and settle the cause with the relay's support.",
  },
};
