import './import.css';
import { useQuery } from '@tanstack/react-query';
import { Upload } from 'lucide-react';
import { useId, useRef, useState, type ReactNode } from 'react';
import { hasStatus } from '../api/failure';
import { post } from '../api/request';
import type { ImportReport } from '../api/types';
import { withQuery } from '../api/url';
import { useSession } from '../session/session';
import { plural } from '../text/format';
import { useChange } from '../ui/action';
import { askBeforeLeaving } from '../ui/ask-before-leaving';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import { Notice } from '../ui/notice';
import { showResult } from '../ui/results';
import { toast } from '../ui/toasts';
import { ImportPreview } from './import-preview';
import { columnChoices, importOutcome } from './import-wording';
import { REASON_LABELS } from './reasons';

const IMPORT = '/v1/email/suppressions/import';

export function ImportSuppressions({ onImported }: { onImported: () => void }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={Upload} needs="manage" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        Import
      </Button>
      {isOpen && <ImportDialog onImported={onImported} onClose={() => setOpen(false)} />}
    </>
  );
}

interface DialogProps {
  onImported: () => void;
  onClose: () => void;
}

function ImportDialog({ onImported, onClose }: DialogProps): ReactNode {
  const [{ file, picks }, setPicked] = useState<{ file?: File; picks: number }>({ picks: 0 });
  const [isImporting, setImporting] = useState(false);
  const chooser = useRef<HTMLInputElement>(null);
  return (
    <Dialog title="Import a list" onClose={onClose}>
      <div className="stack import">
        <div className="row">
          <Button isBusy={isImporting} onClick={() => chooser.current?.click()}>
            {file ? 'Choose another' : 'Choose a file'}
          </Button>
          {file && <bdi className="clip">{file.name}</bdi>}
        </div>
        <input
          ref={chooser}
          type="file"
          aria-label="File"
          hidden
          disabled={isImporting}
          onChange={({ target }) => {
            const [chosen] = target.files ?? [];
            if (chosen) setPicked({ file: chosen, picks: picks + 1 });
            // Or else a file that has been mended would not be read again.
            target.value = '';
          }}
        />
        {!file && (
          <p className="muted">
            A CSV file, another provider's export, the JSON of SES's or SendGrid's API, or one
            address to a line. You see how it is read before anything is added.
          </p>
        )}
        {file ? (
          <Reading key={picks} {...{ file, setImporting, onImported, onClose }} />
        ) : (
          <footer>
            <Button onClick={onClose}>Cancel</Button>
          </footer>
        )}
      </div>
    </Dialog>
  );
}

interface ReadingProps extends DialogProps {
  file: File;
  setImporting: (isImporting: boolean) => void;
}

/** The file is read again with each choice, and is imported only as it was last shown. */
function Reading({ file, setImporting, onImported, onClose }: ReadingProps): ReactNode {
  const [choices, setChoices] = useState({ column: '', reason: '' });
  const footer = useRef<HTMLElement>(null);
  const callerId = useSession().caller.id;
  const change = useChange(async () => {
    const stopAsking = askBeforeLeaving();
    setImporting(true);
    try {
      const url = withQuery(IMPORT, { ...choices, name: file.name });
      toast(importOutcome(await post<ImportReport>(url, file)));
    } catch (error) {
      if (footer.current) throw error;
      // The dialog has been closed meanwhile.
      const content = (
        <Notice tone="bad">
          {(error as Error).message} See Recent imports for what was added until then.
        </Notice>
      );
      showResult({ callerId, title: `The import of ${file.name} did not finish`, content });
    } finally {
      stopAsking();
      setImporting(false);
    }
  });
  const preview = useQuery({
    queryKey: ['import preview', useId(), choices],
    queryFn: ({ signal }) =>
      post<ImportReport>(withQuery(IMPORT, { ...choices, dry_run: true }), file, {
        signal,
        isQuestion: true,
      }),
    staleTime: 'static',
    gcTime: 0,
  });
  // The first reading outlasts a choice that fails, so that another can be made.
  const [first, setFirst] = useState<ImportReport>();
  if (!first && preview.data) setFirst(preview.data);

  const report = preview.isFetching ? undefined : preview.data;
  const error = preview.error ?? change.error;
  const start = (): void => {
    change.mutate(undefined, {
      onSuccess: () => {
        onClose();
        onImported();
      },
    });
  };

  return (
    <>
      {first && (
        <fieldset className="pair" disabled={change.isPending}>
          {first.columns.length > 1 && (
            <SelectField
              label="Column of addresses"
              choices={{
                ...columnChoices(first.columns),
                ...(!first.column && { '': 'Any column' }),
              }}
              value={choices.column || (first.column ?? '')}
              onChange={({ target }) => setChoices({ ...choices, column: target.value })}
            />
          )}
          <SelectField
            label="Reason for rows that name none"
            choices={{ '': 'As the kind of file implies', ...REASON_LABELS }}
            value={choices.reason}
            onChange={({ target }) => setChoices({ ...choices, reason: target.value })}
          />
        </fieldset>
      )}
      {preview.isFetching && <p role="status">Reading the file…</p>}
      {report && <ImportPreview report={report} />}
      {error && !preview.isFetching && (
        <Notice tone="bad" role="alert">
          <span>{error.message}</span>
          {preview.error && !hasStatus(preview.error, 413, 422) && (
            <Button onClick={() => void preview.refetch()}>Try again</Button>
          )}
        </Notice>
      )}
      <footer ref={footer}>
        <Button onClick={onClose}>
          {change.isPending ? 'Continue in the background' : 'Cancel'}
        </Button>
        {report && report.accepted > 0 && (
          <Button kind="primary" isBusy={change.isPending} onClick={start}>
            Import {plural(report.accepted, 'address', 'addresses')}
          </Button>
        )}
      </footer>
    </>
  );
}
