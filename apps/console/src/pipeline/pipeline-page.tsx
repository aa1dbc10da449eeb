import type { ReactNode } from 'react';
import { LIVE, useGet } from '../api/queries';
import type { LagList } from '../api/types';
import { count, duration } from '../text/format';
import { Badge, type Look } from '../ui/badge';
import { Page } from '../ui/page';
import { Loaded } from '../ui/states';
import { Table, type Column } from '../ui/table';
import { Line } from '../ui/text';
import { DeadLetters } from './dead-letters';
import { Gaps } from './gaps';
import { sumLag, type TopicLag } from './sum-lag';

const STATES: Record<TopicLag['state'], Look> = {
  idle: ['Caught up', 'good'],
  working: ['Working', 'info'],
  behind: ['Behind', 'bad'],
};

const COLUMNS: Column<TopicLag>[] = [
  { label: 'State', cell: ({ state }) => <Badge look={STATES[state]} /> },
  {
    label: 'Topic and reader',
    kind: 'main',
    cell: ({ topic, group }) => (
      <>
        <strong>
          <Line text={topic} />
        </strong>
        <small>
          <Line text={group} />
        </small>
      </>
    ),
  },
  { label: 'Partitions', kind: 'number', cell: ({ partitions }) => partitions },
  { label: 'Published', kind: 'number', cell: ({ published }) => count(published) },
  { label: 'Waiting', kind: 'number', cell: ({ waiting }) => count(waiting) },
  {
    label: 'Oldest waiting',
    kind: 'number',
    cell: ({ waiting, seconds }) => duration(waiting > 0 ? seconds * 1000 : null),
  },
];

export function PipelinePage(): ReactNode {
  const lag = useGet<LagList>('/v1/operator/lag', {}, LIVE);
  return (
    <Page
      title="Pipeline"
      about="How far each service is behind its topics, for all workspaces. It updates by itself."
    >
      <div className="card">
        <Loaded query={lag}>
          {({ data }) => (
            <Table
              label="Lag"
              columns={COLUMNS}
              rows={sumLag(data)}
              keyOf={({ topic, group }) => `${topic} ${group}`}
            />
          )}
        </Loaded>
      </div>
      <Gaps />
      <DeadLetters />
    </Page>
  );
}
