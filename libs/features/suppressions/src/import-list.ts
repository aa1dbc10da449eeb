import { addressKey, InputError } from '@mailtrail/events';
import { peek, type Bytes } from '@mailtrail/io';
import { readCsvList } from './csv/read-csv-list';
import type { Choices } from './csv/read-entries';
import { textOf } from './csv/read-rows';
import type { Entry } from './entry';
import { emptyReport, MAX_LISTED_REFUSALS, PREVIEW_ROWS, type ImportReport } from './import-report';
import { countOf, type Outcome } from './imports/store-batch';
import { looksLikeJson, readJsonList } from './json/read-json-list';

const SNIFF_BYTES = 4096;
const WRITE_BATCH = 5000;
const MAX_ECHOED_BYTES = 300;

export interface ImportStore {
  /** A dry run has none. */
  id?: string;
  /** Gives an outcome for each record that the entries name, in the order of their first entries. */
  keep: (entries: Entry[], format: string) => Promise<Outcome[]>;
}

export interface ImportOptions extends Choices {
  store: ImportStore;
}

/** The file cannot be read to its end. What came before the fault has been stored. */
export class ImportError extends Error {
  constructor(
    override readonly cause: InputError,
    readonly report: ImportReport,
  ) {
    super(cause.message);
  }
}

interface Accepted {
  row: number;
  entry: Entry;
  note?: string;
}

/** Reads a suppression list as people save it, in bounded memory. A bad row stops no other. */
export async function importList(
  input: Bytes,
  { store, ...choices }: ImportOptions,
): Promise<ImportReport> {
  const report = emptyReport();
  if (!store.id) report.forecast = { created: 0, widened: 0 };
  const pending: Accepted[] = [];
  const flush = (): Promise<void> => keep(pending.splice(0), store, report);

  try {
    for await (const batch of entriesOf(input, report, choices)) {
      for (const each of batch) if (pending.push(each) === WRITE_BATCH) await flush();
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await flush();
    throw new ImportError(error, report);
  }
  await flush();
  return report;
}

/** Stores a batch, and writes into the report what became of it. */
async function keep(batch: Accepted[], store: ImportStore, report: ImportReport): Promise<void> {
  if (batch.length === 0) return;
  const outcomes = await store.keep(
    batch.map(({ entry }) => entry),
    report.format,
  );
  const counts = report.forecast ?? report;
  counts.created += countOf(outcomes, 'created');
  counts.widened += countOf(outcomes, 'widened');
  report.id = store.id ?? null;

  if (report.preview.length > 0) return;
  report.preview = outcomes.slice(0, PREVIEW_ROWS).flatMap((outcome) => {
    const first = batch.find(
      ({ entry }) =>
        entry.reason === outcome.reason &&
        addressKey(entry.email) === outcome.email &&
        (entry.subaccount_id ?? null) === outcome.subaccount_id,
    );
    return first ? { row: first.row, ...outcome, note: first.note ? echo(first.note) : null } : [];
  });
}

/** Gives the good entries, and writes into the report what it has read. */
async function* entriesOf(
  input: Bytes,
  report: ImportReport,
  choices: Choices,
): AsyncGenerator<Accepted[]> {
  const { head, whole } = await peek(textOf(input), SNIFF_BYTES);
  const readList = looksLikeJson(head) ? readJsonList : readCsvList;
  const { columns, column, batches } = await readList(whole, { ...choices, now: Date.now() });
  Object.assign(report, { columns, column });

  let format: string | undefined;
  for await (const rows of batches) {
    const accepted: Accepted[] = [];
    for (const row of rows) {
      format ??= row.format;
      report.format = format ?? report.format;
      for (const result of row.results) {
        if (!('fault' in result)) {
          const { note, ...entry } = result;
          accepted.push({ row: row.number, entry, note });
          report.accepted++;
          report.reasons[entry.reason]++;
          if (note) report.unknown_reasons++;
        } else if (++report.refused <= MAX_LISTED_REFUSALS) {
          report.refusals.push({
            row: row.number,
            email: echo(result.email),
            message: result.fault,
          });
        }
      }
    }
    yield accepted;
  }
}

/** A copy, since a slice of a string keeps the whole of it in memory. */
function echo(text: string): string {
  return Buffer.from(text).toString('utf8', 0, MAX_ECHOED_BYTES);
}
