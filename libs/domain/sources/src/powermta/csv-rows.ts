import { layoutOf, type AccountingLayout } from '@mailtrail/events';
import { MAX_LINE_LENGTH } from '@mailtrail/io';
import { parse } from 'csv-parse/sync';

/** A remote server's reply can spread a quoted value over lines, but not over this many. */
export const MAX_ROW_LINES = 50;
/** A spreadsheet may put a title, or `sep=;`, above the header. */
const LINES_BEFORE_HEADER = 10;

export function hasOpenQuote(text: string): boolean {
  let isOpen = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) isOpen = !isOpen;
  return isOpen;
}

/**
 * Turns the rows of an accounting file into JSON objects, so that each can travel without the
 * header. A damaged row passes as it is, to be counted, and so does input that has no such header.
 */
export class CsvRows {
  private linesSeen = 0;
  private held: string[] = [];

  constructor(private layout?: AccountingLayout) {}

  /** Holds back a row whose last line has yet to come, unless these lines are the last. */
  convert(batch: string[], isLast: boolean): string[] {
    if (!this.layout && this.linesSeen >= LINES_BEFORE_HEADER) return batch;
    const lines = this.held.splice(0).concat(batch);
    const records: string[] = [];
    let rows: string[] = [];
    const flush = (): void => {
      for (const record of this.recordsOf(rows)) records.push(record);
      rows = [];
    };

    for (let at = 0; at < lines.length;) {
      const line = lines[at] ?? '';
      // Files that were joined end to end each bring their own header.
      const layout =
        this.layout || this.linesSeen++ < LINES_BEFORE_HEADER ? layoutOf(line) : undefined;
      const length = layout ? 1 : this.lengthOfRow(lines, at, isLast);
      if (length === undefined) {
        this.held = lines.slice(at);
        break;
      }
      if (layout) {
        flush();
        this.layout = layout;
      } else {
        rows.push(length === 1 ? line : lines.slice(at, at + length).join('\n'));
      }
      at += length;
    }
    flush();
    return records;
  }

  /** In lines. A row that was cut off inside quotes must not swallow the rows after it. */
  private lengthOfRow(lines: string[], start: number, isLast: boolean): number | undefined {
    if (!this.layout || !hasOpenQuote(lines[start] ?? '') || lines[start]?.startsWith('{'))
      return 1;
    const following = lines.slice(start + 1, start + MAX_ROW_LINES);
    const length = following.findIndex(hasOpenQuote) + 2;
    if (length === 1) return isLast || following.length === MAX_ROW_LINES - 1 ? 1 : undefined;
    const row = lines.slice(start, start + length).join('\n');
    return cellsOf([row], this.layout) ? length : 1;
  }

  private recordsOf(rows: string[]): string[] {
    const { layout } = this;
    if (!layout || rows.length === 0) return rows;
    const together = cellsOf(rows, layout);
    return rows.flatMap((row, index) => {
      const cells = together?.[index] ?? cellsOf([row], layout)?.[0];
      if (cells ? !cells.some(Boolean) : /^[,;\t|]*$/.test(row)) return [];
      // Tabs at the end of a line have gone with its padding.
      const missing = layout.columns.length - (cells?.length ?? 0);
      const isWhole = missing === 0 || (missing > 0 && layout.delimiter === '\t');
      if (!cells || !isWhole) return row.replaceAll('\n', ' ');
      const filled = layout.columns.map((name, at) => [name, cells[at]]).filter(([, cell]) => cell);
      return JSON.stringify(Object.fromEntries(filled));
    });
  }
}

/** Nothing, if any of the rows is not valid CSV. */
function cellsOf(rows: string[], { delimiter }: AccountingLayout): string[][] | undefined {
  if (rows.some((row) => row.length > MAX_LINE_LENGTH || row.startsWith('{'))) return undefined;
  try {
    const options = { delimiter, record_delimiter: '\n', relax_column_count: true, trim: true };
    const parsed = parse(rows.join('\n'), options);
    return parsed.length === rows.length ? parsed : undefined;
  } catch {
    return undefined;
  }
}
