import ipaddr from 'ipaddr.js';

/** The only part of IPv6 that is given out. The library calls the unassigned rest unicast too. */
const GLOBAL_IPV6 = '2000::/3';

/** Whether an IP address is on the public internet, or in one of the `allowed` ranges. */
export function isPermitted(text: string, allowed: readonly string[]): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  // A mapped address reaches the IPv4 one inside it, so a range that allows that allows this.
  const unmapped = ipaddr.process(text);
  if (allowed.some((range) => isWithin(address, range) || isWithin(unmapped, range))) return true;
  return (
    address.range() === 'unicast' && (address.kind() === 'ipv4' || isWithin(address, GLOBAL_IPV6))
  );
}

function isWithin(address: ipaddr.IPv4 | ipaddr.IPv6, range: string): boolean {
  const [network, bits] = ipaddr.parseCIDR(range);
  return address.kind() === network.kind() && address.match(network, bits);
}
