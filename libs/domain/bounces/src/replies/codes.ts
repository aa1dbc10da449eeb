// The guards keep out parts of addresses, dates, sizes, ports and ids.
const REPLY_CODE = /(?<![\w.=/+[-]|[\]\d]:)[245][0-7]\d(?![\w@/\]]|\.\w)/g;
const ENHANCED_STATUS = /(?<![\w./])[245]\.\d\.\d{1,3}(?!\w|\.\d)/g;

/** The SMTP reply codes in a text, such as `550`, in order. */
export function replyCodesIn(text: string): string[] {
  return text.match(REPLY_CODE) ?? [];
}

/** The enhanced status codes (RFC 3463) in a text, such as `5.1.1`, in order. */
export function statusesIn(text: string): string[] {
  return text.match(ENHANCED_STATUS) ?? [];
}

/** A 421 that follows a refusal only ends the session, and says nothing about the refusal. */
export function withoutFarewell(text: string): string {
  const at = text.indexOf('421 ');
  if (at < 1 || text[at - 1] !== ' ') return text;
  const before = text.slice(0, at);
  return replyCodesIn(before)[0]?.startsWith('5') ? before : text;
}

/** The first status that says more than success or failure, or else the first. */
export function mostTellingStatus(statuses: readonly string[]): string | undefined {
  return statuses.find((status) => !status.endsWith('.0.0')) ?? statuses[0];
}

/** Whether a code fits a pattern in which `x` is any digit, or any last part of a status. */
export function codeFits(code: string, pattern: string): boolean {
  for (let i = 0; i < pattern.length; i++) {
    if (pattern[i] === 'x' ? code[i] === '.' : pattern[i] !== code[i]) return false;
  }
  return code.length === pattern.length || pattern.endsWith('.x');
}
