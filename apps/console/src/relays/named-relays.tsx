import { Plus, Route } from 'lucide-react';
import type { ReactNode } from 'react';
import { useList } from '../api/queries';
import { call } from '../api/request';
import type { Relay, RelayPage } from '../api/types';
import { FormAction } from '../ui/action';
import { Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line, Time } from '../ui/text';
import { nameRelay, WhatNamingDoes } from './name-relay';

const COLUMNS: Column<Relay>[] = [
  {
    label: 'Host',
    kind: 'main',
    cell: ({ host }) => (
      <strong>
        <Line text={host} />
      </strong>
    ),
  },
  { label: 'Named', cell: ({ created_at }) => <Time at={created_at} /> },
  { label: 'Actions', kind: 'actions', cell: (relay) => <Remove relay={relay} /> },
];

export function NamedRelays(): ReactNode {
  const relays = useList<RelayPage>('/v1/relays');
  return (
    <Section
      title="Named relays"
      about="Servers that pass your mail on. Mail that one of them takes does not count as delivered."
      actions={
        <FormAction
          label="Name a relay"
          icon={Plus}
          needs="manage"
          title="Name a relay"
          submit="Name it"
          run={(form) => nameRelay(textOf(form, 'host'))}
        >
          <Field
            label="Host"
            name="host"
            required
            autoCapitalize="off"
            placeholder="edge1.example.com"
            hint="Its name or IP address as your logs give it, with no port. A * stands for any text, as in email-smtp.*.amazonaws.com."
          />
          <WhatNamingDoes />
        </FormAction>
      }
    >
      <ListTable
        label="Named relays"
        list={relays}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Route} title="No relay is named">
            <p>If your mail leaves through a second server or a provider's SMTP host, name it.</p>
          </Empty>
        }
      />
    </Section>
  );
}

function Remove({ relay: { id, host } }: { relay: Relay }): ReactNode {
  return (
    <FormAction
      label="Remove"
      aria-label={`Remove ${host}`}
      kind="quiet"
      needs="manage"
      title={`Remove ${host}?`}
      submit="Remove"
      isDangerous
      run={() => call('DELETE', `/v1/relays/${id}`).then(() => `Removed ${host}.`)}
    >
      <p>
        From now on, mail that it takes counts as delivered until its own log or events say
        otherwise. To apply that to stored mail, import its log again as a backfill.
      </p>
    </FormAction>
  );
}
