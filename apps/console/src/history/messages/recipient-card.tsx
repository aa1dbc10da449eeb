import { useQuery } from '@tanstack/react-query';
import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useList } from '../../api/queries';
import { post } from '../../api/request';
import type { CheckAnswer, Recipient, SourcePage } from '../../api/types';
import { withQuery } from '../../api/url';
import { REASONS } from '../../suppressions/reasons';
import { Badge, type Look } from '../../ui/badge';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';
import { Line, Time, Words } from '../../ui/text';
import { searchLink } from '../search/criteria';
import { needsWholePath } from './path/legs';
import { Path } from './path/path';
import { replyOf, Timeline } from './timeline';
import { useEvents, useOutcomes } from './use-events';
import { verdictOf, type Verdict } from './verdict';

export function RecipientCard({
  recipient,
  look,
  startsOpen,
}: {
  recipient: Recipient;
  look: Look;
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
        <Badge look={look} />
      </summary>
      {isOpen && <Story recipient={recipient} />}
    </details>
  );
}

function Story({ recipient }: { recipient: Recipient }): ReactNode {
  const filter = { recipient_id: recipient.id };
  const { events, isCut } = useEvents(recipient.parent_id, filter);
  const outcomes = useOutcomes(recipient.parent_id, filter, events.hasNextPage);
  const { path } = recipient;
  const isWhole = needsWholePath(recipient);
  const endsAtProvider = !!path.at(-1)?.next_carrier;
  const sources = useList<SourcePage>('/v1/sources', { limit: 100 }, { enabled: endsAtProvider });

  return (
    <Loaded query={events}>
      {(first) => {
        const later = outcomes?.filter(({ id }) => !first.some((event) => event.id === id)) ?? [];
        const all = first.concat(later.sort((a, b) => a.occurred_at.localeCompare(b.occurred_at)));
        const verdict = verdictOf(recipient, all, sources.hasNextPage ? undefined : sources.data);
        return (
          <div className="stack">
            {outcomes && <Answer verdict={verdict} />}
            <Suppressed address={recipient.recipient} />
            <Path path={path} isWhole={isWhole} />
            <div className="story-part">
              {isWhole && <h3>Timeline</h3>}
              <Timeline events={all} quoted={verdict.event} path={path} />
            </div>
            {isCut && <small>Of the later events, only the outcomes are shown.</small>}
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
    queryFn: () =>
      post<CheckAnswer>(
        '/v1/email/suppressions/check',
        { emails: [address] },
        { isQuestion: true },
      ),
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
