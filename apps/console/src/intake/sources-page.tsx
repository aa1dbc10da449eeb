import { Plug, Plus } from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { useList } from '../api/queries';
import { call, post } from '../api/request';
import type { CreatedSource, SourcePage, SourceView } from '../api/types';
import { NamedRelays } from '../relays/named-relays';
import { FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { Copyable } from '../ui/copy';
import { Field, SelectField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Page, Section } from '../ui/page';
import { Empty } from '../ui/states';
import { ListTable, type Column } from '../ui/table';
import { Line } from '../ui/text';
import { useFormat, useFormats, useProviderNames, type Format } from './formats';
import { Lines, UnlinkedReports } from './leftovers';
import { LogDrop } from './log-drop';
import { SourceInstructions } from './source-instructions';

const COLUMNS: Column<SourceView>[] = [
  {
    label: 'State',
    cell: ({ has_secret }) => (
      <Badge look={has_secret ? ['Has its secret', 'plain'] : ['Needs its secret', 'wait']} />
    ),
  },
  { label: 'Source', kind: 'main', cell: (source) => <Title source={source} /> },
  {
    label: 'Intake URL',
    kind: 'text',
    cell: ({ intake_url }) => <Copyable label="intake URL" text={intake_url} />,
  },
  { label: 'Actions', kind: 'actions', cell: (source) => <Upkeep source={source} /> },
];

export function SourcesPage(): ReactNode {
  const sources = useList<SourcePage>('/v1/sources');
  const formats = useFormats();
  const providers = useProviderNames();
  return (
    <Page
      title="Sources"
      about="Where events come from: logs that you send, and providers that call an intake URL. This list does not show whether their calls arrive."
      actions={
        <FormAction
          label="Add a source"
          kind="primary"
          icon={Plus}
          needs="manage"
          title="Add a source"
          submit="Add"
          isShownOnce
          run={(form) => create(form, formats)}
        >
          <NewSourceFields />
        </FormAction>
      }
    >
      <ListTable
        label="Sources"
        list={sources}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Plug} title="No intake URLs yet">
            <p>Add a source for {providers}. A log needs none.</p>
          </Empty>
        }
      />
      <Section title="Read a file">
        <LogDrop />
      </Section>
      <NamedRelays />
      <Lines />
      <UnlinkedReports />
    </Page>
  );
}

function Title({ source }: { source: SourceView }): ReactNode {
  const format = useFormat(source.format);
  return (
    <>
      <strong>
        <Line text={source.name} />
      </strong>
      <small className="clip">{format && `${format.title} · ${format.verification_title}`}</small>
    </>
  );
}

async function create(form: FormData, formats: Format[]): Promise<ReactElement> {
  const format = formats.find((each) => each.format === textOf(form, 'format'));
  const body = {
    format: format?.format,
    name: textOf(form, 'name') || format?.title,
    secret: textOf(form, 'secret') || undefined,
  };
  const source = await post<CreatedSource>('/v1/sources', body);
  return <SourceInstructions source={source} format={format} given={body.secret} />;
}

function NewSourceFields(): ReactNode {
  const formats = useFormats();
  const [chosen, choose] = useState<string>();
  const format = useFormat(chosen) ?? formats[0];
  if (!format) return null;
  return (
    <>
      <SelectField
        label="Format"
        name="format"
        choices={Object.fromEntries(formats.map((each) => [each.format, each.title]))}
        value={format.format}
        onChange={({ target }) => choose(target.value)}
      />
      <Field label="Name" name="name" maxLength={256} placeholder={format.title} />
      <Field
        label={format.secret_title}
        name="secret"
        hint={`${format.secret_hint} ${
          format.generates_secret
            ? 'Leave it empty to have one made.'
            : 'You may leave it empty for now, but calls are refused until you give it.'
        }`}
      />
    </>
  );
}

function Upkeep({ source }: { source: SourceView }): ReactNode {
  const format = useFormat(source.format);
  const url = `/v1/sources/${source.id}`;
  const save = async (form: FormData): Promise<string> => {
    const body = {
      name: textOf(form, 'name'),
      timezone: textOf(form, 'timezone'),
      secret: textOf(form, 'secret') || undefined,
    };
    await call('PATCH', url, { body });
    return 'Saved.';
  };
  return (
    <>
      <FormAction
        label="Edit"
        aria-label={`Edit ${source.name}`}
        kind="quiet"
        needs="manage"
        title="Edit the source"
        submit="Save"
        run={save}
      >
        <Field label="Name" name="name" maxLength={256} defaultValue={source.name} required />
        <Field
          label="Time zone"
          name="timezone"
          defaultValue={source.timezone}
          required
          hint="Of times that name none."
        />
        <Field
          label={format?.secret_title ?? 'Secret'}
          name="secret"
          hint={
            source.has_secret
              ? 'Leave it empty to keep the present one, which otherwise stops working at once.'
              : undefined
          }
        />
      </FormAction>
      <FormAction
        label="Delete"
        aria-label={`Delete ${source.name}`}
        kind="quiet"
        needs="manage"
        title={`Delete ${source.name}?`}
        submit="Delete"
        isDangerous
        run={() => call('DELETE', url).then(() => 'The source is deleted.')}
      >
        <p>Its intake URL stops working. The events that came through it stay.</p>
      </FormAction>
    </>
  );
}
