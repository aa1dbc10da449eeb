import { StringDecoder } from 'node:string_decoder';
import { InputError } from '@mailtrail/events';
import type { Bytes } from '@mailtrail/io';

/** Postfix sends about 600 characters. */
const MAX_REQUEST_LENGTH = 65_536;

/** The attributes of one question from Postfix, by name. */
export type PolicyRequest = Partial<Record<string, string>>;

/** Reads Postfix's policy protocol: lines of `name=value`, and an empty line after each request. */
export async function* readRequests(input: Bytes): AsyncGenerator<PolicyRequest> {
  const decoder = new StringDecoder();
  let rest = '';
  for await (const chunk of input) {
    const blocks = (rest + decoder.write(chunk)).split(/\n\r?\n/);
    if (blocks.some(({ length }) => length > MAX_REQUEST_LENGTH)) {
      throw new InputError('a request is larger than 64 KB');
    }
    rest = blocks.pop() ?? '';
    yield* blocks.map(parseRequest);
  }
}

function parseRequest(block: string): PolicyRequest {
  const request: PolicyRequest = Object.fromEntries(
    block.split(/\r?\n|\r$/).map((line): [string, string] => {
      const [name = '', ...value] = line.split('=');
      return [name, value.join('=')];
    }),
  );
  if (request.request === 'smtpd_access_policy') return request;
  throw new InputError("it does not speak Postfix's policy protocol");
}
