import { Inbox } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { useList } from '../api/queries';
import { post } from '../api/request';
import type {
  AttemptPage,
  ItemOf,
  ReplayAccepted,
  TestResult,
  WebhookEndpoint,
} from '../api/types';
import { path, withQuery } from '../api/url';
import { duration, sentence } from '../text/format';
import { keyIn, labelsOf } from '../text/tables';
import { Action } from '../ui/action';
import { Badge, type Look } from '../ui/badge';
import { Copyable } from '../ui/copy';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { Facts, Section } from '../ui/page';
import { Segments } from '../ui/segments';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time, Words } from '../ui/text';
import { useUrlState } from '../ui/url-state';
import { typesTakenBy } from './wording';

type Attempt = ItemOf<AttemptPage>;

/** Whoever has asked for a replay is waiting to see it arrive. */
const WATCHED = { refetchInterval: 1500 };

const RESULTS: Record<Attempt['status'], Look> = {
  delivered: ['Delivered', 'good'],
  failed: ['Failed', 'bad'],
};

const summaryOf = ({ error, response_status_code: code }: TestResult): string =>
  sentence(error ?? `answered ${code ?? ''}`);

export function Attempts({ url, endpoint }: { url: string; endpoint: WebhookEndpoint }): ReactNode {
  const [params, change] = useUrlState();
  const status = keyIn(RESULTS, params.get('status'));
  const attempts = useList<AttemptPage>(`${url}/attempts`, { status }, WATCHED);
  const [shown, show] = useState<Attempt>();
  const isPaused = endpoint.status === 'paused';
  const sendable = isPaused ? [] : typesTakenBy(endpoint);

  const columns: Column<Attempt>[] = [
    { label: 'Result', cell: (attempt) => <Badge look={RESULTS[attempt.status]} /> },
    {
      label: 'Event',
      kind: 'main',
      cell: (attempt) => (
        <button className="row-link clip" aria-haspopup="dialog" onClick={() => show(attempt)}>
          {attempt.event_type}
        </button>
      ),
    },
    { label: 'Recipient', kind: 'text', cell: (attempt) => <Recipient attempt={attempt} /> },
    {
      label: 'Answer',
      kind: 'text',
      cell: (attempt) => (
        <Line text={`${summaryOf(attempt)}, in ${duration(attempt.response_duration_ms)}`} />
      ),
    },
    { label: 'Time', cell: ({ attempted_at }) => <Time at={attempted_at} /> },
    {
      label: 'Actions',
      kind: 'actions',
      cell: ({ event_id, event_type }) =>
        sendable.includes(event_type) && (
          <Action
            label="Send again"
            kind="quiet"
            needs="manage"
            run={async () => {
              const { events } = await post<ReplayAccepted>(`${url}/replay`, { event_id });
              return `The event is ${events > 0 ? 'queued' : 'already waiting'} to be sent again.`;
            }}
          />
        ),
    },
  ];

  return (
    <Section
      title="Attempts"
      actions={
        <Segments
          label="Attempts to show"
          choices={[['', 'All'], ...labelsOf(RESULTS)]}
          value={status ?? ''}
          onChange={(value) => change({ status: value }, { replace: true })}
        />
      }
    >
      <ListTable
        label="Attempts"
        list={attempts}
        columns={columns}
        keyOf={({ id }) => id}
        empty={
          <Empty
            icon={Inbox}
            title={
              status
                ? `No attempt has ${status === 'failed' ? 'failed' : 'been delivered'}`
                : 'No attempts yet'
            }
          >
            {!status && (
              <p>
                An endpoint gets what is recorded after it was added.{' '}
                {isPaused ? 'Once it is resumed, Replay' : 'Replay'} sends it earlier events.
              </p>
            )}
          </Empty>
        }
      />
      {shown && (
        <Dialog title={shown.event_type} onClose={() => show(undefined)}>
          <div className="stack">
            <Answer result={shown} />
            <Facts
              facts={{
                Recipient: shown.recipient && <Recipient attempt={shown} />,
                'Sent to': shown.url,
                'webhook-id': <Copyable label="webhook-id" text={shown.event_id} />,
                Time: <Time at={shown.attempted_at} />,
                'Retry due': shown.next_attempt_at && <Time at={shown.next_attempt_at} />,
              }}
            />
          </div>
        </Dialog>
      )}
    </Section>
  );
}

function Recipient({ attempt: { recipient, email_id } }: { attempt: Attempt }): ReactNode {
  if (!recipient) return null;
  if (!email_id) return <Line text={recipient} />;
  return (
    <Link to={withQuery(path`/messages/${email_id}`, { to: recipient })}>
      <Line text={recipient} />
    </Link>
  );
}

export function Answer({ result }: { result: TestResult }): ReactNode {
  const [label, tone] = RESULTS[result.status];
  return (
    <>
      <Notice tone={tone}>
        {label} in {duration(result.response_duration_ms)}. {summaryOf(result)}
      </Notice>
      {result.response_body && (
        <Words label="The start of its answer" text={result.response_body} />
      )}
    </>
  );
}
