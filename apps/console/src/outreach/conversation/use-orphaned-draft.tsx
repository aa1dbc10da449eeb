import { useEffect } from 'react';
import { hasStatus } from '../../api/failure';
import { useSession } from '../../session/session';
import { Notice } from '../../ui/notice';
import { showResult } from '../../ui/results';
import { Words } from '../../ui/text';
import { keepDraft, useDraftOf } from './stored-draft';

/** Drops the draft of a conversation that is gone, and shows its text one last time. */
export function useOrphanedDraft(convId: string, error: Error | null): void {
  const callerId = useSession().caller.id;
  const text = useDraftOf(convId)?.text;
  // After a rename it is the identity that is not found. These errors have no code.
  const isGone = hasStatus(error, 404) && error?.message.includes('no such conversation');
  useEffect(() => {
    if (!isGone || !text) return;
    keepDraft(convId, undefined);
    const content = (
      <>
        <Notice tone="wait">The conversation is gone, so your draft is no longer kept.</Notice>
        <Words label="Text" text={text} />
      </>
    );
    showResult({ callerId, title: 'Your draft', content });
  }, [isGone, text, convId, callerId]);
}
