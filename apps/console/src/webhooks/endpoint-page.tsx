import { Pause, Play, Send } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { forgetUnseen, LIVE, useGet } from '../api/queries';
import { call, post } from '../api/request';
import type { RotatedSecret, TestResult, WebhookEndpoint } from '../api/types';
import { path } from '../api/url';
import { count } from '../text/format';
import { Action, FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { Copyable } from '../ui/copy';
import { SelectField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Notice } from '../ui/notice';
import { Facts, Page } from '../ui/page';
import { Loaded } from '../ui/states';
import { Time } from '../ui/text';
import { usePathPart } from '../ui/url-state';
import { Answer, Attempts } from './attempts';
import { EndpointFields, endpointOf, Secret } from './endpoint-fields';
import { Replay } from './replay';
import { STATUSES, subscriptionOf, troubleOf, typesTakenBy } from './wording';

interface Props {
  url: string;
  endpoint: WebhookEndpoint;
}

export function EndpointPage(): ReactNode {
  const url = path`/v1/webhooks/${usePathPart('id')}`;
  const query = useGet<WebhookEndpoint>(url, {}, LIVE);
  return <Loaded query={query}>{(endpoint) => <Endpoint url={url} endpoint={endpoint} />}</Loaded>;
}

function Endpoint({ url, endpoint }: Props): ReactNode {
  const look = STATUSES[endpoint.status];
  const trouble = troubleOf(endpoint);
  const isPaused = endpoint.status === 'paused';
  return (
    <Page
      title={endpoint.description || endpoint.url}
      badge={<Badge look={look} />}
      up={{ to: '/webhooks', label: 'Webhooks' }}
      actions={
        <>
          <Action
            label={isPaused ? 'Resume' : 'Pause'}
            icon={isPaused ? Play : Pause}
            needs="manage"
            run={async () => {
              await call('PATCH', url, { body: { status: isPaused ? 'active' : 'paused' } });
              return isPaused ? 'Resumed. Replay to send what it has missed.' : 'Paused.';
            }}
          />
          <Test url={url} endpoint={endpoint} />
          {!isPaused && <Replay url={url} endpoint={endpoint} />}
        </>
      }
    >
      {trouble && <Notice tone={look[1]}>{trouble}</Notice>}
      <section className="card padded stack" aria-label="Settings">
        <Facts
          facts={{
            URL: <Copyable label="URL" text={endpoint.url} />,
            Events: subscriptionOf(endpoint),
            Subaccount: endpoint.subaccount_id,
            Includes: endpoint.include.includes('message') && 'The message',
            'Rate limit': endpoint.rate_limit ? `${count(endpoint.rate_limit)} a second` : 'None',
            Created: <Time at={endpoint.created_at} />,
            Id: <Copyable label="id" text={endpoint.id} />,
          }}
        />
        <Upkeep url={url} endpoint={endpoint} />
      </section>
      <Attempts url={url} endpoint={endpoint} />
    </Page>
  );
}

function Test({ url, endpoint }: Props): ReactNode {
  const types = typesTakenBy(endpoint);
  return (
    <FormAction
      label="Send a test"
      icon={Send}
      needs="manage"
      title="Send a test"
      submit="Send"
      run={async (form) => (
        <Answer
          result={await post<TestResult>(`${url}/test`, { event_type: textOf(form, 'type') })}
        />
      )}
    >
      <SelectField
        label="Sample event"
        name="type"
        choices={Object.fromEntries(types.map((type) => [type, type]))}
        hint="It is signed like a real one, and is not kept among the attempts."
      />
    </FormAction>
  );
}

function Upkeep({ url, endpoint }: Props): ReactNode {
  const navigate = useNavigate();
  return (
    <div className="row quiet-row">
      <FormAction
        label="Edit"
        kind="quiet"
        needs="manage"
        title="Edit the endpoint"
        submit="Save"
        run={(form) => call('PATCH', url, { body: endpointOf(form) }).then(() => 'Saved.')}
      >
        <EndpointFields endpoint={endpoint} />
      </FormAction>
      <FormAction
        label="Rotate the secret"
        kind="quiet"
        needs="manage"
        title="Rotate the secret"
        submit="Rotate"
        isShownOnce
        run={async () => (
          <Secret secret={(await post<RotatedSecret>(`${url}/rotate-secret`)).secret} />
        )}
      >
        <p>
          Requests are signed with both the old and the new secret for 24 hours. Give your receiver
          the new one in that time.
        </p>
      </FormAction>
      <FormAction
        label="Delete"
        kind="quiet"
        needs="manage"
        title="Delete this endpoint?"
        submit="Delete"
        isDangerous
        run={async () => {
          await call('DELETE', url);
          // Unless the user has gone elsewhere meanwhile.
          if (location.pathname.endsWith(endpoint.id)) {
            forgetUnseen();
            await navigate('/webhooks', { replace: true, flushSync: true });
          }
          return 'The endpoint is deleted.';
        }}
      >
        <p>
          Its waiting deliveries end, and its attempts can no longer be seen. This cannot be undone.
        </p>
      </FormAction>
    </div>
  );
}
