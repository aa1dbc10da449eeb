// The header line of a PowerMTA accounting file. A raw record or a setting can carry one too.
const HEADER_CELL = /^[\w .*-]*$/;
const TELLING_COLUMN = /^(?:rcpt|timeLogged|timeQueued|dsnStatus|header_.*)$/i;

export interface AccountingLayout {
  columns: string[];
  delimiter: string;
}

/** The layout that a line declares, if it is the header of an accounting file. */
export function layoutOf(line: string): AccountingLayout | undefined {
  const delimiter = /[,;\t|]/.exec(line)?.[0];
  if (!delimiter || !/type/i.test(line) || line.startsWith('{')) return undefined;
  const columns = line.split(delimiter).map(columnName);
  const isHeader =
    columns.every((name) => HEADER_CELL.test(name)) &&
    columns.some((name) => name.toLowerCase() === 'type') &&
    columns.some((name) => TELLING_COLUMN.test(name));
  return isHeader ? { columns, delimiter } : undefined;
}

/** A spreadsheet may quote a name, and a person may write `Time Logged` for `timeLogged`. */
function columnName(cell: string): string {
  const name = cell.trim().replace(/^"(.*)"$/, '$1');
  const header = /^header[ _](.+)/i.exec(name)?.[1];
  return header ? `header_${header.replaceAll(' ', '-')}` : name.replace(/[ _]/g, '');
}
