// What a cell means, once the habits of people and spreadsheets are taken off it.
import { z } from 'zod';

/** Zero-width characters come along when text is copied from a web page. */
const INVISIBLE = /[\u200b\u200e\u200f\u2060\ufeff]/g;
/** The parser leaves the quotes on a cell that has spaces after them. */
const LEFT_QUOTED = /^"([^"]*)"$/;
const FORMULA_GUARD = /^'(?=['=+\-@＝＋－＠])/;
/** `to=<…>` is a log's, and no name. */
const NAME_AND_ADDRESS = /^[^<>@\r\n]*(?<!=)<([^<>]+)>$/;
const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/;
const rfc3339 = z.iso.datetime({ offset: true });

export function isBlank(cell: string): boolean {
  return cell.replace(INVISIBLE, '').trim() === '';
}

/** `E-mail Address`, `email_address` and `EmailAddress` are one word. */
export function wordIn(cell = ''): string {
  return cell.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

export function textIn(cell: string): string {
  return cell.trim().replace(FORMULA_GUARD, '');
}

export function addressIn(cell = ''): string {
  const text = cell
    .replace(INVISIBLE, '')
    .trim()
    .replace(LEFT_QUOTED, '$1')
    .replace(FORMULA_GUARD, '');
  return (NAME_AND_ADDRESS.exec(text)?.[1] ?? text).replace(/^mailto:/i, '');
}

/** Only with the year first, since 01/02/2030 is two different days. UTC unless it says otherwise. */
export function timeInCell(cell: string): string | undefined {
  const [, day, minute = '00:00', second = ':00', zone = 'Z'] = TIME.exec(cell.trim()) ?? [];
  const offset = /\d/.test(zone)
    ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`
    : 'Z';
  const text = `${day ?? ''}T${minute}${second}${offset}`;
  const isValid = rfc3339.safeParse(text).success && text < '9999';
  return isValid ? new Date(text).toISOString() : undefined;
}
