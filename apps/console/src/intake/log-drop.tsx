import './sources.css';
import { useMutation } from '@tanstack/react-query';
import { FileUp, LoaderCircle } from 'lucide-react';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { get } from '../api/request';
import type { Workspace } from '../api/types';
import { useRefusal } from '../session/session';
import { Button } from '../ui/button';
import { Check, Select } from '../ui/fields';
import { Notice } from '../ui/notice';
import { toast } from '../ui/toasts';
import { useIsSlow } from '../ui/use-is-slow';
import { refused, type FileResult } from './file-result';
import { storedZone, storeZone, ZONES } from './log-zone';
import { waitingResults } from './send-each';
import { hasTrouble, runUpload, upload } from './upload';
import { UploadResults } from './upload-results';
import { WebhookWarning } from './webhook-warning';

/** Takes files that are chosen, or dropped anywhere on the page. */
export function LogDrop({ afterwards }: { afterwards?: ReactNode }): ReactNode {
  const refusal = useRefusal('ingest');
  const chooser = useRef<HTMLInputElement>(null);
  const [zone, setZone] = useState(storedZone);
  const [isBackfill, setBackfill] = useState(false);
  const [undecided, setUndecided] = useState<FileResult[]>();
  const [isOver, setOver] = useState(false);
  const last = upload.use();
  const starting = useMutation({
    mutationFn: async (files: FileResult[]) => {
      // Asked now, since an endpoint may have been added since the console was opened.
      if (!isBackfill && (await get<Workspace>('/v1/workspace')).has_webhooks) setUndecided(files);
      else void runUpload(files, { timezone: zone, isBackfill });
    },
  });
  const step = starting.isPending ? 'Starting…' : last?.step;
  const isBusy = step !== undefined;
  const isWaitLong = useIsSlow(!!last?.stopWaiting);

  const take = (files: FileResult[]): void => {
    if (files.length === 0) return;
    if (refusal) toast(refusal);
    else if (isBusy || undecided) toast('Wait until the last file has been read.');
    else starting.mutate(files);
  };

  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the console to show the file.
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take(droppedIn(event.dataTransfer));
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, (event) => onDrag(event), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  return (
    <>
      <div className={`drop ${isOver ? 'over' : ''}`}>
        {isBusy ? <LoaderCircle className="spinning" /> : <FileUp />}
        <strong role="status">{step ?? 'Drop a mail log here'}</strong>
        {isWaitLong && last?.stopWaiting && (
          <div className="row">
            Nothing is lost if you stop waiting.
            <Button onClick={last.stopWaiting}>Stop waiting</Button>
          </div>
        )}
        <p className="muted">
          Postfix, Exim, Sendmail, KumoMTA or PowerMTA, a provider's events, or bounce mail. Plain
          or gzipped, up to 1 GB.
        </p>
        <Button needs="ingest" isBusy={isBusy} onClick={() => chooser.current?.click()}>
          Choose files
        </Button>
        <label className="row muted">
          Times with no zone are in
          <Select
            choices={ZONES}
            value={zone}
            onChange={({ target }) => {
              setZone(target.value);
              storeZone(target.value);
            }}
          />
        </label>
        <Check
          label="Backfill: this is old mail, so send no webhooks for it"
          checked={isBackfill}
          onChange={({ target }) => setBackfill(target.checked)}
        />
        <input
          ref={chooser}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            take(waitingResults([...(target.files ?? [])]));
            target.value = '';
          }}
        />
      </div>
      <UploadResults />
      {starting.error && (
        <Notice tone="bad" role="alert">
          <span>Nothing was sent. {starting.error.message}</span>
          <Button onClick={() => take(starting.variables)}>Try again</Button>
        </Notice>
      )}
      {undecided && (
        <WebhookWarning
          onClose={() => setUndecided(undefined)}
          onChoose={(chosen) => {
            setUndecided(undefined);
            void runUpload(undecided, { timezone: zone, isBackfill: chosen });
          }}
        />
      )}
      {last && !isBusy && !hasTrouble(last) && afterwards}
    </>
  );
}

function droppedIn({ files, items }: DataTransfer): FileResult[] {
  const entries = [...items].map((item) => item.webkitGetAsEntry());
  const folders = entries.flatMap((entry) => (entry?.isDirectory ? entry.name : []));
  return waitingResults([...files]).map((result) =>
    folders.includes(result.file.name)
      ? { ...result, fate: refused('it is a folder; open it, and drop its files') }
      : result,
  );
}
