import { useQuery } from '@tanstack/react-query';
import { ChevronRight } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useList } from '../../api/queries';
import { post } from '../../api/request';
import type { CheckAnswer, EventPage, Recipient, SourcePage } from '../../api/types';
import { withQuery } from '../../api/url';
import { REASONS } from '../../suppressions/reasons';
import { Badge } from '../../ui/badge';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';
import { Line, Time, Words } from '../../ui/text';
import { searchLink } from '../search/criteria';
import { providerReached } from './path/legs';
import { Path } from './path/path';
import { recipientLook } from './status-look';
import { replyOf, Timeline } from './timeline';
import { verdictOf, type Verdict } from './verdict';

/** A recipient with more events than this has its first ones shown. */
const MAX_EVENTS = 2000;

export function RecipientCard({
  recipient,
  startsOpen,
}: {
  recipient: Recipient;
  startsOpen: boolean;
}): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const { role, original_recipient: original } = recipient;
  return (
    <details
      className="card recipient"
      open={isOpen}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>
        <ChevronRight />
        <span>
          <Line text={recipient.recipient} />
          {original && original !== recipient.recipient && (
            <small>
              <Line text={`Addressed to ${original}`} />
            </small>
          )}
        </span>
        {role !== 'to' && <small>{role}</small>}
        <Badge look={recipientLook(recipient)} />
      </summary>
      {isOpen && <Story recipient={recipient} />}
    </details>
  );
}

function Story({ recipient }: { recipient: Recipient }): ReactNode {
  const url = `/v1/email/messages/${recipient.parent_id}/events`;
  const events = useList<EventPage>(url, { recipient_id: recipient.id, limit: 100 }, LIVE);
  // The outcome is at the end, and five days of retries make more than a page.
  const { data = [], hasNextPage, isFetching, isError, fetchNextPage } = events;
  const wantsMore = hasNextPage && !isError && data.length < MAX_EVENTS;
  useEffect(() => {
    if (wantsMore && !isFetching) void fetchNextPage();
  }, [wantsMore, isFetching, fetchNextPage, data.length]);

  const { path } = recipient;
  const endsAtProvider = !!path.at(-1)?.next_carrier;
  const sources = useList<SourcePage>('/v1/sources', { limit: 100 }, { enabled: endsAtProvider });

  return (
    <Loaded query={events}>
      {(all) => {
        const verdict = verdictOf(recipient, all, sources.hasNextPage ? undefined : sources.data);
        return (
          <div className="stack">
            <Answer verdict={verdict} />
            <Suppressed address={recipient.recipient} />
            <Path path={path} />
            <div className="story-part">
              {path.length > 1 && <h3>Timeline</h3>}
              <Timeline events={all} quoted={verdict.event} reached={providerReached(path)} />
            </div>
            {hasNextPage && !wantsMore && <small>Later events are not shown.</small>}
            <Link to={searchLink({ recipient: recipient.recipient })}>
              All mail to this address
            </Link>
          </div>
        );
      }}
    </Loaded>
  );
}

function Answer({ verdict }: { verdict: Verdict }): ReactNode {
  const { tone, title, meaning, advice, event, reply = event && replyOf(event) } = verdict;
  return (
    <div className={`verdict ${tone}`}>
      <h2 className="toned">{title}</h2>
      <p>{meaning}</p>
      {reply && (
        <Words
          label={
            event?.remote_host ? `The reply, from the attempt at ${event.remote_host}` : 'The reply'
          }
          text={reply}
        />
      )}
      <p>
        <strong>What to do.</strong> {advice}
      </p>
    </div>
  );
}

function Suppressed({ address }: { address: string }): ReactNode {
  const { data } = useQuery({
    queryKey: ['suppressed', address],
    queryFn: () => post<CheckAnswer>('/v1/email/suppressions/check', { emails: [address] }),
    ...LIVE,
    // A log also has bare user names, and worse.
    enabled: /^[^\s<>]+@[^\s<>@]+$/.test(address),
  });
  const [record] = data?.data[0]?.suppressions ?? [];
  return (
    record && (
      <Notice tone="plain">
        <span>
          This address is on the suppression list: {REASONS[record.reason].look[0].toLowerCase()}
          {record.bounced_at && (
            <>
              {' '}
              on <Time at={record.bounced_at} />
            </>
          )}
          .
        </span>
        <Link to={withQuery('/suppressions', { email: record.email })}>See the record</Link>
      </Notice>
    )
  );
}
