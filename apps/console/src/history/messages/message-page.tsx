import './message.css';
import { useQueryClient } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { LIVE, useGet } from '../../api/queries';
import { call } from '../../api/request';
import type { Message } from '../../api/types';
import { path } from '../../api/url';
import { RelayOffers } from '../../relays/relay-offers';
import { plural } from '../../text/format';
import { FormAction } from '../../ui/action';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { Time } from '../../ui/text';
import { usePathPart } from '../../ui/url-state';
import { useOwnSubaccount } from '../own-subaccount';
import { Badges } from './badges';
import { recipientCount } from './message-counts';
import { MessageFacts, titleOf } from './message-facts';
import { knownIn, MessageRecipients, useAllRecipients } from './message-recipients';
import { relaysOn } from './path/legs';
import { messageLooks } from './status-look';

const urlOf = (id: string): string => path`/v1/email/messages/${id}`;

export function MessagePage(): ReactNode {
  const id = usePathPart('id');
  const query = useGet<Message>(urlOf(id), {}, LIVE);
  const owner = useOwnSubaccount() ? 'subaccount' : 'workspace';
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
    <Loaded query={query} ifMissing={`It may have expired, or belong to another ${owner}.`}>
      {(message) => <LoadedMessage key={message.id} message={message} />}
    </Loaded>
  );
}

function LoadedMessage({ message }: { message: Message }): ReactNode {
  const url = urlOf(message.id);
  const list = useAllRecipients(message);
  const { data: recipients = [], isLoading } = list;
  const isLimited = useOwnSubaccount() !== undefined;
  return (
    <Page
      title={titleOf(message)}
      badge={!isLoading && <Badges looks={messageLooks(message, knownIn(list))} />}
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
        <MessageRecipients message={message} />
        <div className="stack">
          {!isLimited && (
            <RelayOffers hosts={relaysOn(recipients.map((recipient) => recipient.path))} />
          )}
          <section className="card padded" aria-label="About the message">
            <MessageFacts message={message} />
          </section>
        </div>
      </div>
    </Page>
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
