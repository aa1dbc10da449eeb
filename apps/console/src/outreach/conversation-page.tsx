import { useEffect, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useGet } from '../api/queries';
import type { Conversation, Identity } from '../api/types';
import { path } from '../api/url';
import { useMay } from '../session/session';
import { Badge } from '../ui/badge';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { Loaded } from '../ui/states';
import { usePathPart } from '../ui/url-state';
import { Answer } from './conversation/answer';
import { useNextUnread } from './conversation/next-unread';
import { Person } from './conversation/person';
import { latestReplyCard, ReadMark } from './conversation/read-mark';
import { Thread } from './conversation/thread';
import { useOrphanedDraft } from './conversation/use-orphaned-draft';
import { MailboxNotice, StatusNotice } from './identity/notices';
import { useIdentityPath } from './links';
import { Cause } from './stops/cause';
import { keyOfStop, UndoStop } from './stops/undo-stop';

export function ConversationPage(): ReactNode {
  const url = path`/v1/identities/${usePathPart('handle')}`;
  const convId = usePathPart('id');
  const query = useGet<Conversation>(url + path`/conversations/${convId}`, {}, LIVE);
  useOrphanedDraft(convId, query.error);
  const identity = useGet<Identity>(url, {}, LIVE).data;
  return (
    <Loaded
      query={query}
      wayOut={<Link to="/outreach">Go to Outreach</Link>}
      ifMissing="It may have expired, or its identity may have been renamed or deleted."
    >
      {(conversation) => <Opened key={conversation.convId} {...{ url, conversation, identity }} />}
    </Loaded>
  );
}

/** In a long conversation, the reply for which it was opened would be out of sight. */
function showLatestReply(conversation: Conversation): void {
  const reply = latestReplyCard(conversation);
  if (reply && reply.getBoundingClientRect().top > innerHeight * 0.75) reply.scrollIntoView();
}

interface OpenedProps {
  url: string;
  conversation: Conversation;
  identity?: Identity;
}

function Opened({ url, conversation, identity }: OpenedProps): ReactNode {
  const { convId, subject, recipient, unread, stops } = conversation;
  const nextUnread = useNextUnread(url, conversation, identity);
  const maySend = useMay('send');
  const [opened] = useState(conversation);
  useEffect(() => (opened.unread ? showLatestReply(opened) : undefined), [opened]);
  return (
    <Page
      title={subject.trim() || 'No subject'}
      about={
        <>
          With <bdi>{recipient}</bdi>
        </>
      }
      badge={unread && <Badge look={['Unread', 'info']} />}
      up={{ to: useIdentityPath(), label: usePathPart('handle') }}
      actions={
        <>
          <ReadMark url={`${url}/conversations/${convId}`} conversation={conversation} />
          {nextUnread}
        </>
      }
    >
      {identity && !maySend && <StatusNotice url={url} identity={identity} />}
      {identity && <MailboxNotice identity={identity} />}
      <div className="with-aside">
        <div className="stack">
          <Thread url={url} conversation={conversation} />
          {stops.map((stop) => (
            <Notice key={keyOfStop(stop)} tone="bad">
              <p>
                <strong>
                  Mail to <bdi>{stop.address}</bdi> is forbidden.
                </strong>{' '}
                <Cause stop={stop} />
              </p>
              <UndoStop url={url} stop={stop} />
            </Notice>
          ))}
          {maySend ? (
            <Answer {...{ url, conversation, identity }}>{nextUnread}</Answer>
          ) : (
            <p className="muted">
              To answer takes a key with the send scope, or the role of a developer.
            </p>
          )}
        </div>
        <Person url={url} conversation={conversation} />
      </div>
    </Page>
  );
}
