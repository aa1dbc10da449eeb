import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isIP } from 'node:net';
import type * as maxmind from 'maxmind';

/** Data of the Number Resource Organization (nro.net), under CC BY 4.0. */
const DATABASE = '@ip-location-db/geo-whois-asn-country-mmdb/geo-whois-asn-country.mmdb';

type Place = maxmind.CountryResponse & { country_code?: string };

let places: maxmind.Reader<Place> | undefined;

/** The ISO 3166-1 code of the country that an IP address is registered in. */
export function countryOf(ip: string): string | undefined {
  // A dual-stack socket reports an IPv4 client in IPv6 form.
  const address = ip.replace(/^::ffff:(?=\d+\.)/i, '');
  if (!isIP(address)) return undefined;
  places ??= openDatabase();
  return places.get(address)?.country_code;
}

/** It is 8 MB, which a command that meets no open or click should not wait for. */
function openDatabase(): maxmind.Reader<Place> {
  const load = createRequire(__filename);
  const { Reader } = load('maxmind') as typeof maxmind;
  return new Reader(readFileSync(load.resolve(DATABASE)));
}
