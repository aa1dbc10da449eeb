import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { SearchResult } from '../../api/types';
import { withQuery } from '../../api/url';
import { duration, plural } from '../../text/format';
import { keyIn } from '../../text/tables';
import { Badge, type Look } from '../../ui/badge';
import { Table, type Column } from '../../ui/table';
import { Line, Time } from '../../ui/text';
import { causeOf, REJECTIONS } from '../messages/explanations';
import { EVENTS } from '../messages/looks';
import type { Story } from './fold-results';

const LOOKS: Record<SearchResult['type'], Look> = {
  injection: EVENTS['email.accepted'],
  delivery: EVENTS['email.delivered'],
  delay: EVENTS['email.deferred'],
  bounce: EVENTS['email.bounced'],
  out_of_band: EVENTS['email.out_of_band_bounce'],
  spam_complaint: EVENTS['email.complained'],
  policy_rejection: EVENTS['email.rejected'],
  generation_failure: EVENTS['email.rejected'],
  generation_rejection: EVENTS['email.rejected'],
  open: EVENTS['email.opened'],
  initial_open: EVENTS['email.opened'],
  amp_open: EVENTS['email.opened'],
  click: EVENTS['email.clicked'],
  initial_click: EVENTS['email.clicked'],
  amp_click: EVENTS['email.clicked'],
  link_unsubscribe: EVENTS['email.unsubscribed'],
  list_unsubscribe: EVENTS['email.list_unsubscribed'],
};

const COLUMNS: Column<Story>[] = [
  { label: 'Latest event', cell: ({ latest }) => <Badge look={LOOKS[latest.type]} /> },
  {
    label: 'Recipient and subject',
    kind: 'main',
    cell: ({ latest }) => (
      <>
        <Link
          className="row-link"
          to={withQuery(`/messages/${latest.message_id}`, { to: latest.raw_rcpt_to })}
        >
          <Line text={latest.raw_rcpt_to} />
        </Link>
        <small>
          <Line text={latest.subject || `From ${latest.friendly_from ?? 'the null sender'}`} />
        </small>
      </>
    ),
  },
  {
    label: 'What happened',
    kind: 'text',
    cell: (story) => {
      const [summary, detail] = describe(story);
      return (
        <>
          <Line text={summary} />
          {detail && (
            <small>
              <Line text={detail} />
            </small>
          )}
        </>
      );
    },
  },
  { label: 'Time', cell: ({ latest }) => <Time at={latest.timestamp} /> },
];

export function StoryTable({ stories }: { stories: Story[] }): ReactNode {
  return <Table label="Results" columns={COLUMNS} rows={stories} keyOf={({ key }) => key} />;
}

function describe({ latest, results }: Story): [summary: string, detail?: string] {
  const { type, reason, mailbox_provider: provider } = latest;
  const repeats = results.filter((result) => result.type === type).length;
  const times = repeats > 1 ? ` (${repeats} times)` : '';
  const at = provider === 'Other' ? (latest.recipient_domain ?? 'the local server') : provider;

  switch (type) {
    case 'injection':
      return ['Waiting for a first attempt'];
    case 'delivery': {
      const retries = Number(latest.num_retries);
      const summary = `Taken by ${at} after ${duration(Number(latest.queue_time))}`;
      return [summary, retries > 0 ? `Deferred ${plural(retries, 'time')} before that` : undefined];
    }
    case 'delay':
    case 'bounce':
    case 'out_of_band':
      return [causeOf({ bounce_class: Number(latest.bounce_class) }).title + times, reason];
    case 'policy_rejection':
    case 'generation_failure':
    case 'generation_rejection': {
      const known = keyIn(REJECTIONS, reason);
      const implied = {
        policy_rejection: type,
        generation_rejection: 'recipient_suppressed',
        generation_failure: '',
      }[type];
      const cause = known ?? keyIn(REJECTIONS, implied);
      return [cause ? REJECTIONS[cause].title : 'It could not be sent', known ? undefined : reason];
    }
    case 'spam_complaint':
      return [`Reported as spam at ${at}`];
    case 'open':
    case 'initial_open':
    case 'amp_open':
      return [
        latest.is_prefetched ? 'A proxy loaded its images' : `Its images were loaded${times}`,
      ];
    case 'click':
    case 'initial_click':
    case 'amp_click':
      return [`A link was followed${times}`, latest.target_link_url];
    case 'link_unsubscribe':
      return ['By the link in the message'];
    case 'list_unsubscribe':
      return ["By their mail program's button"];
  }
}
