import { CalendarClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIVE, useGet, useList, type List } from '../../api/queries';
import type { Message, Recipient, RecipientPage } from '../../api/types';
import { path } from '../../api/url';
import { keysOf } from '../../text/tables';
import { Empty, Loaded, More } from '../../ui/states';
import { useUrlState } from '../../ui/url-state';
import { CountedTabs } from '../search/counted-tabs';
import { STATES, type State } from '../search/tabs';
import { useRecipients } from '../search/use-recipients';
import { useTabCounts } from '../search/use-tab-counts';
import { StillIndexing } from '../still-indexing';
import { countsOf, RECIPIENT_STATUSES } from './message-counts';
import { RecipientCard } from './recipient-card';
import { sharedLook, type Known } from './status-look';

/** So many recipients are open at first, since each asks for its own timeline. */
const OPEN_AT_FIRST = 3;

const urlOf = ({ id }: Message): string => path`/v1/email/messages/${id}/recipients`;

export function useAllRecipients(message: Message): List<Recipient> {
  return useList<RecipientPage>(urlOf(message), { limit: 100 }, LIVE);
}

export function knownIn({ data, hasNextPage }: List<Recipient>): Known {
  return { rows: data ?? [], isWhole: !!data && !hasNextPage };
}

export function MessageRecipients({ message }: { message: Message }): ReactNode {
  const [params, change] = useUrlState();
  const all = useAllRecipients(message);
  const counts = useTabCounts({ email_id: message.id }, countsOf(message));
  const present = keysOf(STATES).filter((each) => counts[each] !== 0);
  const state = present.find((each) => each === params.get('status'));

  return (
    <div className="stack">
      {present.length > 1 && counts.all !== 1 && (
        <CountedTabs
          tabs={['all', ...present]}
          counts={counts}
          labels={{ delivered: sharedLook('delivered', knownIn(all))[0] }}
          value={state ?? 'all'}
          onChange={(tab) => change({ status: tab === 'all' ? undefined : tab }, { replace: true })}
        />
      )}
      {state ? (
        <InState message={message} state={state} />
      ) : (
        <All message={message} list={all} wanted={params.get('to')} />
      )}
    </div>
  );
}

interface AllProps {
  message: Message;
  list: List<Recipient>;
  /** The one that was searched for comes first, on whichever page of the list it is. */
  wanted: string | null;
}

function All({ message, list, wanted }: AllProps): ReactNode {
  const sought = useGet<RecipientPage>(
    urlOf(message),
    { recipient: wanted },
    { ...LIVE, enabled: !!wanted },
  );
  const [first] = (wanted && sought.data?.data) || [];
  return (
    <>
      <Loaded query={sought.isLoading ? { ...list, data: undefined } : list}>
        {(loaded) =>
          loaded.length > 0 ? (
            <Cards recipients={loaded} first={first} />
          ) : (
            <NotSent message={message} />
          )
        }
      </Loaded>
      <More list={list} />
    </>
  );
}

function InState({ message, state }: { message: Message; state: State }): ReactNode {
  const list = useRecipients({ show: state, filters: { email_id: [message.id] } }, LIVE);
  return (
    <>
      {list.data?.isIndexing && <StillIndexing />}
      <Loaded query={list}>{({ rows }) => <Cards recipients={rows} />}</Loaded>
      <More list={list} />
    </>
  );
}

function Cards({ recipients, first }: { recipients: Recipient[]; first?: Recipient }): ReactNode {
  const isFine = ({ status, late_bounce }: Recipient): boolean =>
    status === 'delivered' && !late_bounce;
  const rank = ({ status, late_bounce }: Recipient): number =>
    RECIPIENT_STATUSES.indexOf(late_bounce ? 'bounced' : status);
  const others = recipients.filter(({ id }) => id !== first?.id).sort((a, b) => rank(a) - rank(b));

  return [...(first ? [first] : []), ...others].map((recipient, index) => (
    <RecipientCard
      key={recipient.id}
      recipient={recipient}
      startsOpen={index === 0 || (!first && index < OPEN_AT_FIRST && !isFine(recipient))}
    />
  ));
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
