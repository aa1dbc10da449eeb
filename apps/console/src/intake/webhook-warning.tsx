import type { ReactNode } from 'react';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';

interface WarningProps {
  onChoose: (isBackfill: boolean) => void;
  onClose: () => void;
}

/** Only the server can read a log's times, so this asks whatever the age of the files. */
export function WebhookWarning({ onChoose, onClose }: WarningProps): ReactNode {
  return (
    <Dialog title="Is this old mail?" onClose={onClose}>
      <div className="stack">
        <p>
          This workspace has webhook endpoints. They will get each event that is not stored yet,
          however old it is, as if it had just happened.
        </p>
        <p>
          A backfill stores, counts and suppresses as usual, but sends no webhook. Nothing has been
          sent yet.
        </p>
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button onClick={() => onChoose(false)}>Send webhooks</Button>
          <Button kind="primary" onClick={() => onChoose(true)}>
            Backfill
          </Button>
        </footer>
      </div>
    </Dialog>
  );
}
