import { Plus, Webhook } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useList } from '../api/queries';
import { post } from '../api/request';
import type { CreatedEndpoint, EndpointPage, WebhookEndpoint } from '../api/types';
import { useSession } from '../session/session';
import { FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { textOf } from '../ui/form-data';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { TextFilter } from '../ui/text-filter';
import { useUrlState } from '../ui/url-state';
import { EndpointFields, endpointOf, Secret } from './endpoint-fields';
import { STATUSES, subscriptionOf } from './wording';

const COLUMNS: Column<WebhookEndpoint>[] = [
  { label: 'Status', cell: ({ status }) => <Badge look={STATUSES[status]} /> },
  {
    label: 'Endpoint',
    kind: 'main',
    cell: ({ id, url, description }) => (
      <>
        <Link className="row-link" to={id}>
          <Line text={description || url} />
        </Link>
        {description && (
          <small>
            <Line text={url} />
          </small>
        )}
      </>
    ),
  },
  {
    label: 'Events',
    kind: 'text',
    cell: (endpoint) => (
      <>
        <Line text={subscriptionOf(endpoint)} />
        {endpoint.subaccount_id && (
          <small>
            <Line text={`Only of ${endpoint.subaccount_id}`} />
          </small>
        )}
      </>
    ),
  },
  { label: 'Created', cell: ({ created_at }) => <Time at={created_at} /> },
];

async function create(form: FormData): Promise<ReactElement> {
  const body = {
    ...endpointOf(form),
    stream: textOf(form, 'stream') || undefined,
    subaccount_id: textOf(form, 'subaccount_id') || undefined,
  };
  return <Secret secret={(await post<CreatedEndpoint>('/v1/webhooks', body)).secret} />;
}

export function EndpointsPage(): ReactNode {
  const [params, change] = useUrlState();
  const subaccount_id = params.get('subaccount')?.trim() || undefined;
  const endpoints = useList<EndpointPage>('/v1/webhooks', { subaccount_id }, LIVE);
  const isLimited = useSession().caller.subaccount_id !== null;
  return (
    <Page
      title="Webhooks"
      about="Each event is posted to the endpoints that want it, signed, and retried for days."
      actions={
        <FormAction
          label="Add an endpoint"
          kind="primary"
          icon={Plus}
          needs="manage"
          title="Add an endpoint"
          submit="Add"
          isShownOnce
          run={create}
        >
          <EndpointFields />
        </FormAction>
      }
    >
      {!isLimited && (
        <div className="row">
          <TextFilter
            label="Of one subaccount"
            value={params.get('subaccount') ?? ''}
            onChange={(subaccount) => change({ subaccount }, { replace: true })}
          />
        </div>
      )}
      <ListTable
        label="Endpoints"
        list={endpoints}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty
            icon={Webhook}
            title={subaccount_id ? 'This subaccount has no endpoints' : 'No endpoints yet'}
          >
            <p>
              Add one to have your application hear of bounces, complaints and replies as they
              happen.
            </p>
          </Empty>
        }
      />
    </Page>
  );
}
