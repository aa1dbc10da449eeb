/** What libraries and servers are known to repeat in their error messages. */
const RULES: [RegExp, string][] = [
  // The login and the query of a URL.
  [/(:\/\/)[^\s/]*@/g, '$1…@'],
  [/(:\/\/[^\s?]{0,2000}\?)\S+/g, '$1…'],
  // A mail address.
  [/[\p{L}\p{N}.+=_'-]{1,64}@(?=[\p{L}\p{N}-]{1,63}\.\p{L})/gu, '…@'],
  // PostgreSQL, on a value that does not fit its type.
  [/(invalid input \w+ for [\w ]+:).*/gs, '$1 …'],
  // Redis, on a command that it does not know, such as a login.
  [/(with args beginning with:).*/g, '$1 …'],
];

/** PostgreSQL quotes only names of the schema here. The row is in the error's detail. */
const NAMES_A_CONSTRAINT =
  /^(?:null value in column|new row for relation|insert or update on table) "/;

/** Takes logins, tokens and the names in mail addresses out of a line of our log output. */
export function redact(text: string): string {
  return RULES.reduce((result, [pattern, mask]) => result.replace(pattern, mask), text);
}

/**
 * What may be logged of an error. Its other properties can hold a statement's parameters or a
 * request, and the parsers of JSON and of SQL values quote the text that they refuse.
 */
export function describeError(thrown: unknown): { type: string; message: string; stack: string } {
  const { name = 'Error', message = String(thrown), stack = '' } = Object(thrown) as Partial<Error>;
  const quotesData =
    name === 'SyntaxError' || (name === 'DataError' && !NAMES_A_CONSTRAINT.test(message));
  const frames = stack
    .replace(message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line));
  return {
    type: name,
    message: redact(quotesData ? message.replace(/["'].*/s, '…') : message),
    stack: frames.join('\n'),
  };
}
