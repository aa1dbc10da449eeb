import { Plus, Webhook } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useList } from '../api/queries';
import { post } from '../api/request';
import type { CreatedEndpoint, EndpointPage, WebhookEndpoint } from '../api/types';
import { FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { textOf } from '../ui/form-data';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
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
  { label: 'Events', kind: 'text', cell: (endpoint) => <Line text={subscriptionOf(endpoint)} /> },
  { label: 'Created', cell: ({ created_at }) => <Time at={created_at} /> },
];

async function create(form: FormData): Promise<ReactElement> {
  const body = { ...endpointOf(form), stream: textOf(form, 'stream') };
  return <Secret secret={(await post<CreatedEndpoint>('/v1/webhooks', body)).secret} />;
}

export function EndpointsPage(): ReactNode {
  const endpoints = useList<EndpointPage>('/v1/webhooks', {}, LIVE);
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
      <ListTable
        label="Endpoints"
        list={endpoints}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Webhook} title="No endpoints yet">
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
