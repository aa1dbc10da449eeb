import './sources.css';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import { FileUp, LoaderCircle } from 'lucide-react';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { useScope } from '../session/session';
import { plural, timeZone } from '../text/format';
import { Button } from '../ui/button';
import { Select } from '../ui/form';
import { Notice } from '../ui/notice';
import { toast } from '../ui/toasts';
import { sendFiles } from './send-files';

const ZONES = Object.fromEntries(
  [timeZone(), 'UTC', ...Intl.supportedValuesOf('timeZone')].map((zone) => [zone, zone]),
);

/** Takes files that are chosen, or dropped anywhere on the page. */
export function LogDrop({ afterwards }: { afterwards?: ReactNode }): ReactNode {
  const mayIngest = useScope('ingest');
  const chooser = useRef<HTMLInputElement>(null);
  const [zone, setZone] = useState(timeZone);
  const [step, setStep] = useState('');
  const [isOver, setOver] = useState(false);
  const client = useQueryClient();
  const sending = useMutation({
    mutationFn: async (files: File[]) => {
      const records = await sendFiles(files, zone, setStep);
      toast(`Read ${plural(records, 'record')}.`);
    },
    onSettled: () => client.invalidateQueries(),
  });

  const take = (files: FileList | null | undefined): void => {
    if (!files?.length) return;
    if (!mayIngest) toast('This takes a key with the ingest scope.');
    else if (sending.isPending) toast('Wait until the last file has been read.');
    else sending.mutate([...files]);
  };

  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the console to show the file.
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take(event.dataTransfer.files);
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
        {sending.isPending ? <LoaderCircle className="spinning" /> : <FileUp />}
        <strong role="status">{sending.isPending ? step : 'Drop a mail log here'}</strong>
        <p className="muted">
          Postfix, Exim, KumoMTA or PowerMTA, a provider's events, or bounce mail. Plain or gzipped,
          up to 1 GB.
        </p>
        <Button needs="ingest" isBusy={sending.isPending} onClick={() => chooser.current?.click()}>
          Choose files
        </Button>
        <label className="row muted">
          Times with no zone are in
          <Select choices={ZONES} value={zone} onChange={({ target }) => setZone(target.value)} />
        </label>
        <input
          ref={chooser}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            take(target.files);
            target.value = '';
          }}
        />
      </div>
      {sending.error && (
        <Notice tone="bad" role="alert">
          {sending.error.message}
        </Notice>
      )}
      {sending.isSuccess && afterwards}
    </>
  );
}
