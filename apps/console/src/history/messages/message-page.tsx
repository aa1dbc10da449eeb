import './message.css';
import { useQueryClient } from '@tanstack/react-query';
import { CalendarClock } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { LIVE, useGet, useList, type List } from '../../api/queries';
import { call } from '../../api/request';
import type { Message, Recipient, RecipientPage, TimelineEvent } from '../../api/types';
import { path } from '../../api/url';
import { RelayOffers } from '../../relays/relay-offers';
import { count, plural } from '../../text/format';
import { FormAction } from '../../ui/action';
import { Badge } from '../../ui/badge';
import { Page } from '../../ui/page';
import { Segments } from '../../ui/segments';
import { Empty, Loaded, More } from '../../ui/states';
import { Time } from '../../ui/text';
import { usePathPart, useUrlState } from '../../ui/url-state';
import { MessageFacts, RECIPIENT_STATUSES, recipientCount, titleOf } from './message-facts';
import { relaysOn } from './path/legs';
import { RecipientCard } from './recipient-card';
import { messageLook, recipientLook } from './status-look';
import { useEvents } from './use-events';

/** So many recipients are open at first, since each asks for its own timeline. */
const OPEN_AT_FIRST = 3;

const urlOf = (id: string): string => path`/v1/email/messages/${id}`;

export function MessagePage(): ReactNode {
  const id = usePathPart('id');
  const query = useGet<Message>(urlOf(id), {}, LIVE);
  const client = useQueryClient();
  const navigate = useNavigate();

  // A later leg's id answers with the joined message, which has the first leg's.
  const joined = query.data?.id === id ? undefined : query.data;
  useEffect(() => {
    if (!joined) return;
    client.setQueryData([urlOf(joined.id)], joined);
    void navigate(path`/messages/${joined.id}` + location.search, {
      replace: true,
      preventScrollReset: true,
    });
  }, [joined, client, navigate]);

  return (
    <Loaded query={query} ifMissing="It may have expired, or belong to another workspace.">
      {(message) => <LoadedMessage key={message.id} message={message} />}
    </Loaded>
  );
}

function LoadedMessage({ message }: { message: Message }): ReactNode {
  const url = urlOf(message.id);
  const { data: recipients = [], isLoading } = useRecipients(url);
  const late = useLateBounces(message);
  return (
    <Page
      title={titleOf(message)}
      badge={
        !isLoading &&
        !late.isLoading && <Badge look={messageLook(message.status, recipients, late.data)} />
      }
      up={{ to: '/messages', label: 'Messages' }}
      about={
        <>
          Accepted <Time at={message.created_at} /> for{' '}
          {plural(recipientCount(message), 'recipient')}
        </>
      }
      actions={message.status === 'scheduled' && <Cancel url={url} />}
    >
      <div className="with-aside">
        <Recipients url={url} message={message} />
        <div className="stack">
          <RelayOffers hosts={relaysOn(recipients.map((recipient) => recipient.path))} />
          <section className="card padded" aria-label="About the message">
            <MessageFacts message={message} />
          </section>
        </div>
      </div>
    </Page>
  );
}

function useRecipients(url: string, status?: Recipient['status']): List<Recipient> {
  return useList<RecipientPage>(`${url}/recipients`, { status, limit: 100 }, LIVE);
}

function useLateBounces({ id }: Message): List<TimelineEvent> {
  return useEvents(id, { type: 'email.out_of_band_bounce' }).events;
}

function Recipients({ url, message }: { url: string; message: Message }): ReactNode {
  const [params, change] = useUrlState();
  const present = RECIPIENT_STATUSES.filter((each) => message[`${each}_count`] > 0);
  const status = present.find((each) => each === params.get('status'));
  const wanted = params.get('to');

  const { data: all = [] } = useRecipients(url);
  const late = useLateBounces(message);
  const list = useRecipients(url, status);
  // The one that was searched for comes first, on whichever page of the list it is.
  const sought = useGet<RecipientPage>(
    `${url}/recipients`,
    { status, recipient: wanted },
    { ...LIVE, enabled: !!wanted },
  );
  const [first] = (wanted && sought.data?.data) || [];

  return (
    <div className="stack">
      {present.length > 1 && (
        <Segments
          label="Recipients to show"
          choices={[
            [
              '',
              <>
                All<small>{count(recipientCount(message))}</small>
              </>,
            ],
            ...present.map(
              (each) =>
                [
                  each,
                  <>
                    {messageLook(each, all, late.data)[0]}
                    <small>{count(message[`${each}_count`])}</small>
                  </>,
                ] as const,
            ),
          ]}
          value={status ?? ''}
          onChange={(value) => change({ status: value }, { replace: true })}
        />
      )}
      <Loaded query={sought.isLoading || late.isLoading ? { ...list, data: undefined } : list}>
        {(loaded) => {
          if (loaded.length === 0) return <NotSent message={message} />;
          const isFine = (recipient: Recipient): boolean =>
            recipient.status === 'delivered' && recipientLook(recipient, late.data)[1] !== 'bad';
          const others = RECIPIENT_STATUSES.flatMap((each) =>
            loaded.filter((recipient) => recipient.status === each && recipient.id !== first?.id),
          ).sort((a, b) => Number(isFine(a)) - Number(isFine(b)));
          return [...(first ? [first] : []), ...others].map((recipient, index) => (
            <RecipientCard
              key={recipient.id}
              recipient={recipient}
              look={recipientLook(recipient, late.data)}
              startsOpen={index === 0 || (!first && index < OPEN_AT_FIRST && !isFine(recipient))}
            />
          ));
        }}
      </Loaded>
      <More list={list} />
    </div>
  );
}

function NotSent({ message: { status, to, cc, bcc } }: { message: Message }): ReactNode {
  return (
    <div className="card">
      <Empty
        icon={CalendarClock}
        title={
          status === 'canceled' ? 'It was cancelled before it was sent' : 'It has not been sent yet'
        }
      >
        <p>To {[...to, ...cc, ...bcc].map(({ email }) => email).join(', ')}</p>
      </Empty>
    </div>
  );
}

function Cancel({ url }: { url: string }): ReactNode {
  return (
    <FormAction
      label="Cancel the send"
      needs="send"
      title="Cancel this send?"
      submit="Cancel the send"
      isDangerous
      run={() => call('POST', `${url}/cancel`).then(() => 'The message will not be sent.')}
    >
      <p>No recipient will get it. This cannot be undone.</p>
    </FormAction>
  );
}
