import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ApiFailure } from '../api/failure';
import { download } from '../api/request';
import { withQuery, type Query } from '../api/url';
import { Button } from '../ui/button';
import { describeFaults } from '../ui/faults';
import { toast } from '../ui/toasts';
import { canStreamToFile, streamToFile } from './stream-to-file';

/** A browser holds a plain download until it is whole, which for more rows takes too much memory. */
const MAX_HELD_ROWS = 100_000;

const UNTELLING = ['count', 'sort', 'timezone'];

interface ExportProps {
  /** The start of the file's name. */
  name: string;
  path: string;
  query: Query;
  /** How many it will have, if they can be many. */
  rows?: number;
}

export function ExportCsv({ name, path, query, rows = 0 }: ExportProps): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const file = fileNameOf(name, query);
  const save = async (): Promise<void> => {
    setBusy(true);
    try {
      const saved = await saveAs(withQuery(path, { ...query, format: 'csv' }), file, rows);
      if (saved) toast(`Exported as ${saved}.`);
    } catch (error) {
      toast(
        error instanceof ApiFailure
          ? describeFaults(error)
          : 'The export broke off, so nothing was saved. Try again.',
      );
    }
    setBusy(false);
  };
  return (
    <Button icon={Download} isBusy={isBusy} title={`Save as ${file}`} onClick={() => void save()}>
      Export CSV
    </Button>
  );
}

/** With what it is of, so that two exports can be told apart. */
function fileNameOf(name: string, query: Query): string {
  const values = Object.entries(query)
    .filter(([parameter]) => !UNTELLING.includes(parameter))
    .flatMap(([parameter, value]) =>
      [value ?? []].flat().map((each) => (each === true || each === 'true' ? parameter : each)),
    )
    .map((value) => String(value).replace(/T[\d:.]+Z$/, ''))
    .filter((value) => value !== 'false');
  const stem = [name, ...new Set(values)].join('-').replace(/[^\p{L}\p{N}.@_-]+/gu, '-');
  return `${Array.from(stem).slice(0, 60).join('')}.csv`;
}

async function saveAs(url: string, name: string, rows: number): Promise<string | undefined> {
  if (rows > MAX_HELD_ROWS && canStreamToFile()) return streamToFile(url, name);
  await download(url, name);
  return name;
}
