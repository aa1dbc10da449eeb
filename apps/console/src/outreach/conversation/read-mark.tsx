import { Mail, MailOpen } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { readAgain } from '../../api/queries';
import { patch } from '../../api/request';
import type { Conversation } from '../../api/types';
import { useMay } from '../../session/session';
import { Action } from '../../ui/action';

/** A card's top edge alone shows none of its words. */
const IN_VIEW = { rootMargin: '0px 0px -80px 0px' };

export function latestReplyCard({ lastReply }: Conversation): Element | null {
  return document.querySelector(`.mail.inbound[data-at="${lastReply?.createdAt ?? ''}"]`);
}

/** Marks each reply as read once it has been in view, and lets the user say otherwise. */
export function ReadMark({
  url,
  conversation,
}: {
  url: string;
  conversation: Conversation;
}): ReactNode {
  const { unread, lastReply } = conversation;
  const upTo = lastReply?.createdAt;
  const mayMark = useMay('send');
  // Once for each reply, so that a later "unread", by anybody, stands.
  const seen = useRef<string>(undefined);
  const marking = useRef<Promise<unknown>>(undefined);

  useEffect(() => {
    if (!unread) seen.current = upTo;
    const card = latestReplyCard(conversation);
    if (!mayMark || !card || seen.current === upTo) return undefined;

    let isInView = false;
    const markIfSeen = (): void => {
      if (!isInView || seen.current === upTo || document.visibilityState !== 'visible') return;
      seen.current = upTo;
      // If this fails it stays unread, and the button offers to mark it.
      marking.current = patch(url, { unread: false, upTo }).then(readAgain, () => undefined);
    };
    const observer = new IntersectionObserver((entries) => {
      isInView = entries.at(-1)?.isIntersecting ?? false;
      markIfSeen();
    }, IN_VIEW);
    observer.observe(card);
    document.addEventListener('visibilitychange', markIfSeen);
    return () => {
      observer.disconnect();
      document.removeEventListener('visibilitychange', markIfSeen);
    };
  }, [url, conversation, unread, upTo, mayMark]);

  const toggle = async (): Promise<string> => {
    await marking.current;
    await patch(url, unread ? { unread: false, upTo } : { unread: true });
    return unread ? 'Marked as read.' : 'Marked as unread.';
  };
  return (
    lastReply && (
      <Action
        label={unread ? 'Mark as read' : 'Mark as unread'}
        icon={unread ? MailOpen : Mail}
        needs="send"
        run={toggle}
      />
    )
  );
}
