// The answers that are being written. They are in sessionStorage too, for a reload.
import type { Doubt, WriteMemory } from '../../api/write-keys';
import { onSignOut } from '../../session/credential';
import { OwnedItem } from '../../session/owned-item';
import { onSessionBegin } from '../../session/session';
import { createStore } from '../../ui/store';

export interface AnswerDraft {
  text: string;
  to: string;
  subject: string;
  noReplyEventAfter: string;
  /** It has been sent, and no answer has come. */
  doubt?: Doubt;
}

/** By conversation. */
type Drafts = Partial<Record<string, AnswerDraft>>;

const item = new OwnedItem<Drafts>('mailtrail.drafts');
const drafts = createStore(item.value ?? {});

function claim(workspaceId: string | undefined): void {
  if (!item.claim(workspaceId)) drafts.set({});
}

// They are the workspace's, since a key that stops working is no reason to lose any.
onSessionBegin(({ workspace }) => claim(workspace.id));
onSignOut(() => claim(undefined));

export function useDraftOf(convId: string): AnswerDraft | undefined {
  return drafts.use()[convId];
}

export function keepDraft(convId: string, draft: AnswerDraft | undefined): void {
  drafts.set({ ...drafts.get(), [convId]: draft?.text ? draft : undefined });
  item.save(drafts.get());
}

export function memoryOf(convId: string): WriteMemory {
  return {
    recall: () => drafts.get()[convId]?.doubt,
    keep(doubt) {
      const draft = drafts.get()[convId];
      if (draft) keepDraft(convId, { ...draft, doubt });
    },
  };
}

/** Unless something else has been written while the mail was on its way. */
export function dropSentDraft(convId: string, sent: string): void {
  if (drafts.get()[convId]?.text === sent) keepDraft(convId, undefined);
}
