import { useState, type ReactNode } from 'react';
import { detailsOf } from '../api/failure';
import { call } from '../api/request';
import type { HeaderTrust } from '../api/types';
import { useMay } from '../session/session';
import { FormAction } from '../ui/action';
import { FieldFault } from '../ui/faults';
import { Check, TextField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Facts, Section } from '../ui/page';
import { LivePreview } from './live-preview';

const TRUST = '/v1/labels/trust';

export function HeaderLimit({ trust }: { trust: HeaderTrust | null }): ReactNode {
  const lines = (texts: string[]): ReactNode =>
    texts.length > 0 ? texts.map((text, index) => <div key={index}>{text}</div>) : 'None';
  const actions = (
    <>
      <FormAction
        label={trust ? 'Change the limit' : 'Set a limit'}
        title="Whose headers count"
        submit="Save"
        run={save}
      >
        <TrustFields saved={trust} />
      </FormAction>
      {trust && (
        <FormAction
          label="Lift the limit"
          title="Read everybody's headers?"
          submit="Lift the limit"
          isDangerous
          run={() => call('DELETE', TRUST).then(() => "Everybody's headers count from now on.")}
        >
          <p>Whoever can send mail to your server can then label it.</p>
          <LivePreview proposal={{ trust: null }} />
        </FormAction>
      )}
    </>
  );
  return (
    <Section title="Whose headers count" actions={useMay('manage') && actions}>
      <div className="card padded">
        {trust ? (
          <Facts
            facts={{
              Clients: lines(trust.clients),
              Logins: lines(trust.logins),
              'Programs on the server': trust.local ? 'Trusted' : 'Not trusted',
            }}
          />
        ) : (
          <p>
            Everybody's. If your server takes mail from strangers, they can put it into a customer's
            subaccount with a header.
          </p>
        )}
      </div>
    </Section>
  );
}

function trustOf(clients: string, logins: string, local: boolean): HeaderTrust {
  const listIn = (text: string, separator: RegExp): string[] =>
    text
      .split(separator)
      .map((each) => each.trim())
      .filter(Boolean);
  return { clients: listIn(clients, /[\s,]/), logins: listIn(logins, /[\n,]/), local };
}

async function save(form: FormData): Promise<string> {
  const body = trustOf(textOf(form, 'clients'), textOf(form, 'logins'), form.has('local'));
  if (body.clients.length + body.logins.length === 0 && !body.local) {
    throw new FieldFault('clients', 'Name a client or a login, or trust programs on the server.');
  }
  await call('PUT', TRUST, { body }).catch((error: unknown) => {
    throw entryFault(error, body) ?? error;
  });
  return 'Saved. It applies to what is read from now on.';
}

/** The API names an entry by its place, which is hard to find in a long list. */
function entryFault(error: unknown, trust: HeaderTrust): FieldFault | undefined {
  const [detail] = detailsOf(error);
  const [list, place] = detail?.param.split('.') ?? [];
  if (!detail || !place || (list !== 'clients' && list !== 'logins')) return undefined;
  return new FieldFault(list, `“${trust[list][Number(place)] ?? ''}”: ${detail.message}.`);
}

function TrustFields({ saved }: { saved: HeaderTrust | null }): ReactNode {
  const [clients, setClients] = useState(saved?.clients.join('\n') ?? '');
  const [logins, setLogins] = useState(saved?.logins.join('\n') ?? '');
  const [local, setLocal] = useState(saved?.local ?? false);
  const list = { rows: 3, spellCheck: false, autoCapitalize: 'off' };
  return (
    <>
      <TextField
        label="Clients"
        name="clients"
        hint="Your applications' IP addresses or ranges, such as 192.0.2.0/24, one to a line. Leave out your filters and relays."
        value={clients}
        onChange={({ target }) => setClients(target.value)}
        {...list}
      />
      <TextField
        label="Logins"
        name="logins"
        hint="SASL users, one to a line. A * stands for any text."
        value={logins}
        onChange={({ target }) => setLogins(target.value)}
        {...list}
      />
      <Check
        label="Trust programs on the server, which use the sendmail command"
        name="local"
        checked={local}
        onChange={({ target }) => setLocal(target.checked)}
      />
      <LivePreview proposal={{ trust: trustOf(clients, logins, local) }} />
    </>
  );
}
