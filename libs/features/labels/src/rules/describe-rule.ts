import type { LabelRule } from '@mailtrail/sources';

/** A rule in a few words, such as `subaccount $1 if login is *@shop.example`. */
export function describeRule({ field, header, match, gives, tag, value }: LabelRule): string {
  const label = tag === undefined ? `${gives} ${value}` : `tag ${tag}=${value}`;
  return `${label} if ${header === undefined ? field : `header ${header}`} is ${match}`;
}
