/** What an enhanced status code stands for, by its last two numbers. */
const MEANINGS: Partial<Record<string, string>> = {
  '0.0': 'No detail given',
  '1.0': 'A problem with an address',
  '1.1': 'No such mailbox',
  '1.2': 'No such domain',
  '1.3': 'Malformed address',
  '1.6': 'Mailbox has moved',
  '1.7': 'Malformed sender',
  '1.8': "No such sender's domain",
  '1.10': 'Domain takes no mail, or no such mailbox',
  '2.0': 'A problem with the mailbox',
  '2.1': 'Mailbox disabled',
  '2.2': 'Mailbox full',
  '2.3': 'Too large for the mailbox',
  '3.0': 'A fault at the server',
  '3.1': 'Server out of storage',
  '3.2': 'Server not taking mail',
  '3.4': 'Too large for the server',
  '4.1': 'No answer, or refused by Microsoft',
  '4.2': 'Connection broke off',
  '4.3': 'DNS failure',
  '4.4': 'No route to the domain',
  '4.6': 'Mail loop',
  '4.7': 'Expired in the queue',
  '7.0': 'Refused for security, with no detail',
  '7.1': 'Refused by policy, such as a blocklist',
  '7.23': 'SPF failed',
  '7.25': 'Reverse DNS failed',
  '7.26': 'Authentication failed',
  '7.28': 'Too much mail',
};

/** As a deferral, these are used for something else. */
const PUT_OFF: Partial<Record<string, string>> = {
  '4.2.1': 'Mailbox not taking mail now, often for its rate',
  '4.7.0': 'Put off by policy, often for your rate',
  '4.7.1': 'Put off by policy, as in greylisting',
};

const SUBJECTS = [
  '',
  'An address',
  'The mailbox',
  'The server',
  'The network',
  'The SMTP dialogue',
  'The content',
  'Policy or security',
];

export function meaningOf(code: string): string {
  if (code === 'unknown') return 'The source gave no code';
  const putOff = PUT_OFF[code];
  if (putOff) return putOff;
  const [, subject, detail] = code.split('.');
  if (!detail) return 'A reply code with no detail';
  return MEANINGS[`${subject ?? ''}.${detail}`] ?? (SUBJECTS[Number(subject)] || 'No detail given');
}
