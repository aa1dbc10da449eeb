import type { ReactNode } from 'react';
import { useGet } from '../api/queries';
import { call } from '../api/request';
import type { SuppressionPolicy } from '../api/types';
import { FormAction } from '../ui/action';
import { SelectField } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Loaded } from '../ui/states';

const POLICY = '/v1/email/suppressions/policy';

const CHOICES: Record<SuppressionPolicy['scope'], string> = {
  workspace: 'The whole workspace',
  subaccount: 'Only its subaccount',
};

const MEANINGS: Record<SuppressionPolicy['scope'], string> = {
  workspace: 'A complaint or an unsubscribe stops the marketing mail of the whole workspace.',
  subaccount:
    'A complaint or an unsubscribe stops only the marketing mail of its own subaccount. If the mail has none, it holds for all.',
};

export function Policy(): ReactNode {
  return (
    <section className="card padded stack" aria-label="Policy">
      <Loaded query={useGet<SuppressionPolicy>(POLICY)}>
        {({ scope }) => (
          <>
            <strong>{MEANINGS[scope]}</strong>
            <p className="muted">A hard bounce always stops everyone's mail.</p>
            <div className="row">
              <FormAction
                label="Change"
                needs="manage"
                title="Change how far complaints and unsubscribes hold"
                submit="Save"
                run={async (form) => {
                  await call('PUT', POLICY, { body: { scope: textOf(form, 'scope') } });
                  return 'Saved.';
                }}
              >
                <SelectField
                  label="A new one holds for"
                  name="scope"
                  choices={CHOICES}
                  defaultValue={scope}
                  hint="The records that exist stay as they are."
                />
              </FormAction>
            </div>
          </>
        )}
      </Loaded>
    </section>
  );
}
