import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { SearchResult } from '../../api/types';
import { withQuery } from '../../api/url';
import { Badge, type Look } from '../../ui/badge';
import { Table, type Column } from '../../ui/table';
import { Line, Time } from '../../ui/text';
import { EVENTS } from '../messages/looks';
import { describeStory } from './describe-story';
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
      const [summary, detail] = describeStory(story);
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
