import type { BuiltInRule } from '../rule';

/**
 * A relay refuses the sender's account, and has not tried the recipient. These borrow the words of a
 * full mailbox, a rate limit or a dead address, so each is a wording that only a relay has. A failed
 * login comes last, because a relay may give one of the other causes in answer to it.
 */
export const account: BuiltInRule[] = [
  {
    name: 'account-quota',
    class: 25,
    evidence: 'statement',
    phrases: [
      // SES
      '(throttling failure|daily message quota exceeded|maximum sending rate exceeded)',
      // SendGrid and Brevo
      '(maximum credits exceeded|not enough credits|insufficient credits)',
      // Mailgun
      '(account is on probation|not allowed to send large batches)',
      'domain is not allowed to send ... limit',
      // SparkPost
      '(exceed|exceeded) sending limit (daily|hourly|monthly|sandbox)',
      // Gmail
      'daily [user] sending (limit|quota) exceeded',
      'reached a limit for sending (mail|email)',
      // Microsoft 365, where a full mailbox at submission is the sender's own.
      'storedrv submission exception (quotaexceededexception|submissionquotaexceededexception)',
      '(submission quota|message submission rate|sender throttled due to continuous)',
      'daily limit for (message recipients|sending email to external recipients)',
      // Hosting companies
      'has exceeded the max emails per hour',
    ],
  },
  {
    // A recipient's own server words a full mailbox so too, but with that code.
    name: 'account-quota',
    class: 25,
    evidence: 'statement',
    phrases: ['you have exceeded your ... quota'],
    unlessCodes: ['x.2.2', '552'],
  },
  {
    name: 'account-quota',
    class: 25,
    evidence: 'statement',
    phrases: ['concurrent connections limit exceeded'],
    codes: ['432'],
  },
  {
    name: 'account-paused',
    class: 25,
    evidence: 'statement',
    phrases: [
      'sending [is|has been] (paused|suspended|disabled) for (this|your) (account|configuration set)',
      '(sandbox subdomains|free accounts) are for test purposes',
      'activate your mailgun account',
      'smtp account is not yet activated',
      '(tenant has exceeded threshold|bad outbound sender|outboundspamexception)',
    ],
  },
  {
    name: 'account-sender',
    class: 25,
    evidence: 'statement',
    phrases: [
      '(message rejected email address is not verified|identities failed the check)',
      'not authorized to perform ses',
      '(verified sender identity|not authorized to send from that email address)',
      '(unconfigured|unverified) sending domain',
      '(sendasdenied|sendasdeniedexception|permissions to send as this sender)',
      'sending from unregistered (domain|domains)',
      'not owned by user',
    ],
  },
  {
    name: 'account-login',
    class: 25,
    evidence: 'statement',
    phrases: [
      // Postfix's and Exim's own words
      'sasl authentication failed',
      'authentication required but (authentication attempt|no common mechanisms|server did not advertise)',
      '(credentials for relay|username and password not accepted)',
      '(unauthenticated senders not allowed|please authenticate first)',
      '(smtpclientauthentication is disabled|not authenticated to send)',
    ],
  },
  {
    // A recipient's own server asks for a login too, but then with 550.
    name: 'account-login',
    class: 25,
    evidence: 'statement',
    phrases: ['authentication [is] required', 'unauthorized ip address'],
    codes: ['525', '530'],
  },
  // "User unknown" in answer to a login is about our own account.
  { name: 'account-login', class: 25, evidence: 'statement', codes: ['534', '535', '5.7.8'] },
];
