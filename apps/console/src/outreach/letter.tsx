import type { ReactNode } from 'react';
import { ApiFailure } from '../api/failure';
import { post } from '../api/request';
import type { OutreachAnswer, OutreachRequest } from '../api/types';
import { minute } from '../text/format';
import { FieldFault } from '../ui/faults';
import { SelectField, TextField } from '../ui/fields';
import { textOf } from '../ui/form-data';

type Result = OutreachAnswer['results'][number];

const REFUSALS: Record<NonNullable<Result['reason'] | Result['verification']>, string> = {
  inactive: 'The identity is paused.',
  suspended: 'The identity is suspended.',
  do_not_contact: 'This identity may not write to that address.',
  no_eligible_pool: 'No mailbox is in service.',
  invalid_recipient: 'That address cannot be written to.',
  invalid_format: 'That is not an address.',
  suppressed: 'That address is on the suppression list.',
  disposable: 'That is a throwaway address.',
  invalid_no_mx: "That address's domain takes no mail.",
};

const ABOUT_THE_ADDRESS: Result['reason'][] = ['do_not_contact', 'invalid_recipient'];

export function LetterFields(): ReactNode {
  return (
    <>
      <TextField label="Text" name="text" maxLength={100_000} required />
      <SelectField
        label="Report silence"
        name="noReplyEventAfter"
        choices={{
          '': 'Never',
          '1 day': 'After a day',
          '3 days': 'After 3 days',
          '7 days': 'After a week',
        }}
        hint="With no reply by then, there is an email.no_reply event."
      />
    </>
  );
}

export async function sendLetter(
  identityUrl: string,
  addressing: Pick<OutreachRequest, 'to' | 'subject' | 'convId'>,
  form: FormData,
): Promise<string> {
  const body = {
    ...addressing,
    text: textOf(form, 'text'),
    noReplyEventAfter: textOf(form, 'noReplyEventAfter') || undefined,
  };
  const { results } = await post<OutreachAnswer>(`${identityUrl}/send`, body).catch(
    (error: unknown) => {
      // If every recipient is rejected, the usual answer comes with the status 429.
      if (error instanceof ApiFailure && 'results' in Object(error.body))
        return error.body as OutreachAnswer;
      throw error;
    },
  );
  const [{ dispatchAt, verification, reason = 'invalid_recipient' }] = results as [Result];
  if (!dispatchAt) {
    const refusal = REFUSALS[verification ?? reason];
    throw ABOUT_THE_ADDRESS.includes(reason) ? new FieldFault('to', refusal) : new Error(refusal);
  }
  return `Queued. It goes at about ${minute(new Date(dispatchAt))}.`;
}
