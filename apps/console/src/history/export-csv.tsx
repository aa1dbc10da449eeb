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

interface ExportProps {
  /** The file's name, without its ending. */
  name: string;
  path: string;
  query: Query;
  /** How many it will have, if they can be many. */
  rows?: number;
}

export function ExportCsv({ name, path, query, rows = 0 }: ExportProps): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const save = async (): Promise<void> => {
    setBusy(true);
    try {
      const saved = await saveAs(withQuery(path, { ...query, format: 'csv' }), `${name}.csv`, rows);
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
    <Button
      icon={Download}
      isBusy={isBusy}
      title={`Save as ${name}.csv`}
      onClick={() => void save()}
    >
      Export CSV
    </Button>
  );
}

async function saveAs(url: string, name: string, rows: number): Promise<string | undefined> {
  if (rows > MAX_HELD_ROWS && canStreamToFile()) return streamToFile(url, name);
  await download(url, name);
  return name;
}
