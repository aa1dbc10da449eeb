import { Check, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useGet, useList } from '../api/queries';
import { post } from '../api/request';
import type { GapPage, GapsAcknowledged, ItemOf } from '../api/types';
import { hasAccess } from '../session/needs';
import { useSession } from '../session/session';
import { SECTIONS } from '../shell/sections';
import { count, plural } from '../text/format';
import { Action, FormAction } from '../ui/action';
import { Notice } from '../ui/notice';
import { Section } from '../ui/page';
import { Segments } from '../ui/segments';
import { Empty, Loaded } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Time } from '../ui/text';
import { useUrlState } from '../ui/url-state';

type Gap = ItemOf<GapPage>;

const GAPS = '/v1/operator/gaps';
const NOTICE_INTERVAL = 30_000;

async function acknowledge(url: string): Promise<string> {
  const { acknowledged } = await post<GapsAcknowledged>(url);
  return `Acknowledged ${plural(acknowledged, 'gap')}.`;
}

/** Stands above every page, for as long as a gap is open. */
export function GapNotice(): ReactNode {
  const { data } = useGet<GapPage>(
    GAPS,
    { acknowledged: false, limit: 1 },
    {
      enabled: hasAccess(useSession().caller, SECTIONS.pipeline),
      refetchInterval: NOTICE_INTERVAL,
    },
  );
  if (!data?.data.length) return null;
  return (
    <Notice tone="bad" role="alert">
      <p>
        Some records were lost before Mailtrail had read them, so messages and events may be
        missing. <Link to="/pipeline">See the gaps</Link>
      </p>
    </Notice>
  );
}

export function Gaps(): ReactNode {
  const [params, change] = useUrlState();
  const acknowledged = params.get('gaps') === 'acknowledged';
  const gaps = useList<GapPage>(GAPS, { acknowledged }, LIVE);

  const columns: Column<Gap>[] = [
    {
      label: 'What happened',
      kind: 'main',
      cell: (gap) => (
        <>
          {gap.explanation}
          <small>
            {gap.group}, reading {gap.topic}, partition {gap.partition}
            {offsetsOf(gap)}
          </small>
        </>
      ),
    },
    {
      label: 'Records',
      kind: 'number',
      cell: ({ records }) => (records === null ? 'Unknown' : count(records)),
    },
    {
      label: 'Since',
      kind: 'fact',
      cell: ({ missed_since }) => (missed_since ? <Time at={missed_since} /> : 'Unknown'),
    },
    { label: 'Noticed', cell: ({ noticed_at }) => <Time at={noticed_at} /> },
    acknowledged
      ? {
          label: 'Acknowledged',
          kind: 'fact',
          cell: ({ acknowledged_at }) => acknowledged_at && <Time at={acknowledged_at} />,
        }
      : {
          label: 'Actions',
          kind: 'actions',
          cell: ({ id }) => (
            <Action
              label="Acknowledge"
              kind="quiet"
              run={() => acknowledge(`${GAPS}/${id}/acknowledge`)}
            />
          ),
        },
  ];

  return (
    <Section
      title="Gaps"
      about="Records that a service never got from Kafka. Importing the logs of that time again brings their messages back, and adds nothing twice."
      actions={
        <>
          <Segments
            label="Gaps to show"
            choices={[
              ['', 'Open'],
              ['acknowledged', 'Acknowledged'],
            ]}
            value={acknowledged ? 'acknowledged' : ''}
            onChange={(value) => change({ gaps: value }, { replace: true })}
          />
          <FormAction
            label="Acknowledge all"
            icon={Check}
            title="Acknowledge all gaps?"
            submit="Acknowledge all"
            run={() => acknowledge(`${GAPS}/acknowledge`)}
          >
            <OpenGaps />
          </FormAction>
        </>
      }
    >
      <ListTable
        label="Gaps"
        list={gaps}
        columns={columns}
        keyOf={({ id }) => id}
        empty={
          <Empty
            icon={CircleCheck}
            title={acknowledged ? 'None has been acknowledged' : 'No gap is open'}
          />
        }
      />
    </Section>
  );
}

function OpenGaps(): ReactNode {
  const query = useGet<GapPage>(GAPS, { acknowledged: false, limit: 100 }, LIVE);
  return (
    <Loaded query={query}>
      {({ data, next_cursor }) => (
        <p>
          This acknowledges {next_cursor && 'more than '}
          {plural(data.length, 'open gap')}, which ends their alert and their notice. It brings no
          record back.
        </p>
      )}
    </Loaded>
  );
}

function offsetsOf({ from_offset: from, to_offset: to }: Gap): string {
  if (to === null) return from === null ? '' : `, from offset ${count(from)}`;
  if (from === null) return `, before offset ${count(to)}`;
  return `, offsets ${count(from)} to ${count(to - 1)}`;
}
