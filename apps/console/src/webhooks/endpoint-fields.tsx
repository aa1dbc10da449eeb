import { useState, type ReactNode } from 'react';
import type { WebhookEndpoint } from '../api/types';
import { SubaccountField } from '../history/subaccount-field';
import { useSession } from '../session/session';
import { Snippet } from '../ui/copy';
import { FieldFault } from '../ui/faults';
import { Check, CheckGroup, Field, SelectField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { STREAMS, typesIn, type Stream } from './wording';

export function endpointOf(form: FormData): object {
  if (!form.has('events')) throw new FieldFault('events', 'Choose All, or at least one event.');
  return {
    url: textOf(form, 'url'),
    description: textOf(form, 'description'),
    events: form.getAll('events'),
    include: form.getAll('include'),
    rate_limit: Number(textOf(form, 'rate_limit')) || null,
  };
}

export function EndpointFields({ endpoint }: { endpoint?: WebhookEndpoint }): ReactNode {
  const [stream, setStream] = useState(endpoint?.stream ?? 'email');
  const ownSubaccount = useSession().caller.subaccount_id;
  const [subaccount, setSubaccount] = useState(endpoint?.subaccount_id ?? ownSubaccount ?? '');
  const isOpen = !endpoint && ownSubaccount === null;
  const [takesAll, setTakesAll] = useState(endpoint?.events.includes('*') ?? true);
  return (
    <>
      <Field
        label="URL"
        name="url"
        type="url"
        placeholder="https://"
        defaultValue={endpoint?.url}
        required
      />
      <Field
        label="Description"
        name="description"
        maxLength={256}
        defaultValue={endpoint?.description}
      />
      <div className="pair">
        {isOpen && (
          <SelectField
            label="Stream"
            name="stream"
            choices={STREAMS}
            value={stream}
            onChange={({ target }) => setStream(target.value as Stream)}
          />
        )}
        <Field
          label="Most requests a second"
          name="rate_limit"
          type="number"
          min={1}
          max={10_000}
          placeholder="No limit"
          defaultValue={endpoint?.rate_limit ?? ''}
        />
      </div>
      {isOpen && stream === 'email' && (
        <SubaccountField
          given={subaccount}
          onChange={setSubaccount}
          hint="To send it only one customer's events. This cannot be changed later."
        />
      )}
      {stream === 'email' && (
        <Check
          name="include"
          value="message"
          label="Include each mail's Message-ID, queue ids, sender, subject and subaccount"
          defaultChecked={endpoint?.include.includes('message')}
        />
      )}
      <CheckGroup label="Events" name="events">
        <Check
          name="events"
          value="*"
          label="All, also those of later versions"
          checked={takesAll}
          onChange={({ target }) => setTakesAll(target.checked)}
        />
        {!takesAll && (
          <div className="pair checks">
            {typesIn(stream, subaccount !== '').map((type) => (
              <Check
                key={type}
                name="events"
                value={type}
                label={type}
                defaultChecked={endpoint?.events.includes(type)}
              />
            ))}
          </div>
        )}
      </CheckGroup>
    </>
  );
}

export function Secret({ secret }: { secret: string }): ReactNode {
  return (
    <>
      <p>
        Your receiver verifies each request with this secret. Copy it now: it is not shown again.
      </p>
      <Snippet label="secret" text={secret} />
    </>
  );
}
