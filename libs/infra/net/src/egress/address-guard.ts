import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { isPermitted } from './is-permitted';

/** Gives the IP addresses of a host name. */
export type Resolver = (host: string) => Promise<string[]>;

export class RefusedAddressError extends Error {
  override name = 'RefusedAddressError';

  /** What a name resolves to stays out of the message, which would otherwise map the network. */
  constructor(host: string) {
    super(`${host} is not a public address, and MAILTRAIL_ALLOW_NETWORKS does not cover it`);
  }
}

const systemResolver: Resolver = async (host) =>
  (await lookup(host, { all: true })).map(({ address }) => address);

/** Keeps connections to hosts that users name away from the network that Mailtrail runs in. */
export class AddressGuard {
  constructor(
    private readonly allowed: readonly string[],
    private readonly resolver: Resolver = systemResolver,
  ) {}

  /** The permitted addresses of a name or an IP address. Throws if it has none. */
  async resolve(host: string): Promise<[string, ...string[]]> {
    const literal = literalOf(host);
    const addresses = literal ? [literal] : await this.resolver(host);
    const [first, ...rest] = addresses.filter((address) => isPermitted(address, this.allowed));
    if (first === undefined) throw new RefusedAddressError(host);
    return [first, ...rest];
  }

  /** Call this before connecting with `lookup`, which a socket skips when given an IP address. */
  checkLiteral(host: string): void {
    const literal = literalOf(host);
    if (literal && !isPermitted(literal, this.allowed)) throw new RefusedAddressError(host);
  }

  /**
   * The `lookup` option of a socket. The socket gets the very answer that was checked, so a name
   * that changes its answer gains nothing.
   */
  readonly lookup: LookupFunction = (host, { all }, done) => {
    this.resolve(host).then(
      (addresses) => {
        const entries = addresses.map((address) => ({ address, family: isIP(address) }));
        if (all) done(null, entries);
        else done(null, addresses[0], isIP(addresses[0]));
      },
      (error: unknown) => done(error as Error, []),
    );
  };
}

/** In a URL, an IPv6 address stands in brackets. */
function literalOf(host: string): string | undefined {
  const bare = host.replace(/^\[(.*)\]$/, '$1');
  return isIP(bare) ? bare : undefined;
}
