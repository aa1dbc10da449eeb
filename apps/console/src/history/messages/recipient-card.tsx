import { ChevronRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useList } from '../../api/queries';
import type { Recipient, SourcePage } from '../../api/types';
import { count } from '../../text/format';
import { Loaded } from '../../ui/states';
import { Line, Time, Words } from '../../ui/text';
import { Standing } from '../addresses/suppression-notice';
import { useOwnSubaccount } from '../own-subaccount';
import { Badges } from './badges';
import { needsWholePath } from './path/legs';
import { Path } from './path/path';
import { sourceAdvice } from './source-advice';
import { recipientLooks } from './status-look';
import { Timeline } from './timeline';
import { MAX_EVENTS, useEvents } from './use-events';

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
        <Badges looks={recipientLooks(recipient)} />
      </summary>
      {isOpen && <Story recipient={recipient} />}
    </details>
  );
}

function Story({ recipient }: { recipient: Recipient }): ReactNode {
  const { path, verdict } = recipient;
  const { events, isCut } = useEvents(recipient);
  const isWhole = needsWholePath(recipient);
  const hasBouncedLater = recipient.late_bounce !== null;
  const deciding = events.data?.find(({ id }) => id === verdict.event_id);

  return (
    <div className="stack">
      <Answer
        verdict={verdict}
        server={deciding?.remote_host}
        next={path.at(-1)?.next_carrier_title}
      />
      <Standing address={recipient.recipient} />
      <Path path={path} isWhole={isWhole} hasBouncedLater={hasBouncedLater} />
      <div className="story-part">
        {isWhole && <h3>Timeline</h3>}
        <Loaded query={events}>
          {(all) => (
            <Timeline
              events={all}
              quoted={verdict.event_id}
              reached={recipient.reached_provider}
              hasBouncedLater={hasBouncedLater}
            />
          )}
        </Loaded>
      </div>
      {isCut && <small>The timeline shows only the first {count(MAX_EVENTS)} events.</small>}
    </div>
  );
}

interface AnswerProps {
  verdict: Recipient['verdict'];
  /** The one that gave the reply. */
  server?: string | null;
  /** The title of the provider that is awaited. */
  next?: string | null;
}

function Answer({ verdict, server, next }: AnswerProps): ReactNode {
  const { tone, title, meaning, reply, occurred_at: at, awaited_provider: provider } = verdict;
  const enabled = !useOwnSubaccount() && !!provider;
  const sources = useList<SourcePage>('/v1/sources', { limit: 100 }, { enabled });
  const known = sources.hasNextPage ? undefined : sources.data;
  return (
    <div className={`verdict ${tone}`}>
      <div className="step">
        <h2 className="toned">{title}</h2>
        {at && <Time at={at} />}
      </div>
      <p>{meaning}</p>
      {reply && (
        <Words
          label={server ? `The reply, from the attempt at ${server}` : 'The reply'}
          text={reply}
        />
      )}
      <p>
        <strong>What to do.</strong>{' '}
        {provider && known ? sourceAdvice(provider, next ?? provider, known) : verdict.advice}
      </p>
    </div>
  );
}
