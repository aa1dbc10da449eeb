import { wordIn } from './cells';
import { addressColumnsIn, titlesOf, type HeaderRow } from './find-header';
import { ADDRESS_COLUMNS, MAIL_COLUMN, THIRD_PARTY_COLUMN } from './vocabulary';

const YES_OR_NO = /^(?:yes|no|true|false|[yn01])$/;

/** The index of the column of addresses. Nothing if that would be a guess. */
export function addressColumnOf(header: HeaderRow): number | undefined {
  const names = titlesOf(header).map(wordIn);
  const rows = header.rows.slice(header.row);
  const filled = addressColumnsIn(rows);
  const usual = ADDRESS_COLUMNS.map((name) => names.indexOf(name)).find((at) => at >= 0);
  // "Address" may be a street. Under any other usual title, bad cells are rows to refuse.
  if (usual !== undefined && (names[usual] !== 'address' || filled.includes(usual))) return usual;
  // A lone title may head a list with several addresses to a line.
  if (names.length === 1) return usual;

  const isOwn = (at: number): boolean => !THIRD_PARTY_COLUMN.test(names[at] ?? '');
  // "Send email" may head a column of answers.
  const isFlag = (at: number): boolean =>
    !filled.includes(at) && rows.some((cells) => YES_OR_NO.test(wordIn(cells[at])));
  const titled = names.flatMap((name, at) =>
    MAIL_COLUMN.test(name) && isOwn(at) && !isFlag(at) ? at : [],
  );
  if (!filled.some(isOwn)) return titled[0] ?? usual;
  if (titled.length > 0 && !titled.some((at) => filled.includes(at))) return titled[0];
  return filled.length === 1 ? filled[0] : undefined;
}
