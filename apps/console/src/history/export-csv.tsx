import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ApiFailure } from '../api/failure';
import { download } from '../api/request';
import { withQuery, type Query } from '../api/url';
import { Button } from '../ui/button';
import { describeFaults } from '../ui/faults';
import { toast } from '../ui/toasts';

interface ExportProps {
  /** The file's name, without its ending. */
  name: string;
  path: string;
  query: Query;
}

export function ExportCsv({ name, path, query }: ExportProps): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const save = async (): Promise<void> => {
    setBusy(true);
    try {
      await download(withQuery(path, { ...query, format: 'csv' }), `${name}.csv`);
      toast(`Exported as ${name}.csv.`);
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
