import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { post } from '../../api/request';
import type { Conversation, RequeueAnswer } from '../../api/types';
import { FormAction } from '../../ui/action';
import { Field } from '../../ui/fields';
import { textOf } from '../../ui/form-data';
import { useWayBack } from '../../ui/way-back';
import { bareAddress } from '../addresses';
import { changedFields } from '../../ui/changed-fields';
import { plainText } from '../conversation/mail-text';
import { LetterFields } from '../letter/fields';
import { queuedOrThrow } from '../letter/send-letter';
import { queuedSentence } from '../letter/wording';
import { useIdentityPath } from '../links';
import { GONE } from './single-actions';

interface Props {
  url: string;
  conversation: Conversation;
  mail: Conversation['unsent'][number];
}

/** Queues a changed copy of an unsent mail in its place. */
export function EditUnsent({ url, conversation, mail }: Props): ReactNode {
  const navigate = useNavigate();
  const [identityPath, back] = [useIdentityPath(), useWayBack()];
  const opened = {
    to: mail.recipient,
    subject: mail.subject.trim(),
    text: plainText(mail.text ?? mail.htmlText ?? ''),
  };

  const send = async (form: FormData): Promise<string> => {
    const changes = changedFields(opened, {
      to: bareAddress(textOf(form, 'to')),
      subject: textOf(form, 'subject'),
      text: plainText(textOf(form, 'text')),
    });
    const { results } = await post<RequeueAnswer>(`${url}/unsent/requeue`, {
      emailIds: [mail.emailId],
      changes,
    });
    if (!results[0]) throw new Error(`Nothing was queued. ${GONE}`);
    const { convId = '', ...queued } = queuedOrThrow(results[0]);
    if (convId !== conversation.convId && location.pathname.endsWith(conversation.convId))
      await navigate(`${identityPath}/${convId}`, { replace: true, state: { back } });
    return queuedSentence(queued);
  };

  return (
    <FormAction
      label="Edit"
      aria-label={`Edit the mail to ${mail.recipient}`}
      kind="quiet"
      needs="send"
      title="Edit the mail and queue it"
      submit="Queue the mail"
      run={send}
    >
      <p className="muted">
        It takes the place of the mail that was not sent. To a corrected address, it starts a new
        conversation, without “Re:”.
        {mail.html && ' If you change the text, it goes as plain text, without its HTML.'}
      </p>
      <Field
        label="To"
        name="to"
        inputMode="email"
        autoCapitalize="off"
        defaultValue={opened.to}
        required
      />
      <LetterFields {...opened} />
    </FormAction>
  );
}
