import { BlockList, isIP } from 'node:net';
import { z } from 'zod';
import type { Origin } from './logged-mail';
import { matcherOf } from './wildcards';

export const MAX_TRUSTED = 100;

interface Range {
  address: string;
  bits: number;
  family: 'ipv4' | 'ipv6';
}

export const trustSchema = z.strictObject({
  clients: z
    .array(
      z
        .string()
        .max(64)
        .refine(
          rangeOf,
          'expected an IP address, or a range such as 192.0.2.0/24. Names can be forged',
        ),
    )
    .max(MAX_TRUSTED)
    .default([])
    .describe('IP addresses and CIDR ranges.'),
  logins: z
    .array(
      z
        .string()
        .min(1)
        .max(200)
        .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'expected printable text'),
    )
    .max(MAX_TRUSTED)
    .default([])
    .describe('SASL users, in which `*` stands for any text.'),
  local: z
    .boolean()
    .default(false)
    .describe('Mail from programs on the server itself, as by the `sendmail` command.'),
});

/** Whose headers count. Mail is trusted if any one of these fits how it first came in. */
export type Trust = z.output<typeof trustSchema>;

export function trustTest({ clients, logins, local }: Trust): (origin: Origin) => boolean {
  const ranges = new BlockList();
  for (const { address, bits, family } of clients.flatMap((each) => rangeOf(each) ?? [])) {
    ranges.addSubnet(address, bits, family);
  }
  const matchers = logins.map(matcherOf);
  return ({ client = '', login, isLocal }) => {
    if (isLocal && local) return true;
    if (login && matchers.some((matches) => matches(login))) return true;
    const version = isIP(client);
    return version !== 0 && ranges.check(client, version === 4 ? 'ipv4' : 'ipv6');
  };
}

function rangeOf(text: string): Range | undefined {
  const [, address = '', length] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  const version = isIP(address);
  const most = version === 4 ? 32 : 128;
  const bits = Number(length ?? most);
  if (version === 0 || bits > most) return undefined;
  return { address, bits, family: version === 4 ? 'ipv4' : 'ipv6' };
}
