import './conversation.css';
import { Clock, Reply } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE, useGet } from '../api/queries';
import { call } from '../api/request';
import type { Conversation, IdentityRecipient } from '../api/types';
import { path } from '../api/url';
import { FormAction } from '../ui/action';
import { Badge } from '../ui/badge';
import { Facts, Page } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Line, Time, Words } from '../ui/text';
import { usePathPart } from '../ui/url-state';
import { LetterFields, sendLetter } from './letter';
import { SENTIMENTS } from './looks';

export function ConversationPage(): ReactNode {
  const handle = usePathPart('handle');
  const url = path`/v1/identities/${handle}`;
  const query = useGet<Conversation>(url + path`/conversations/${usePathPart('id')}`, {}, LIVE);

  return (
    <Loaded query={query}>
      {({ convId, subject, recipient, messages, noReplyAt }) => (
        <Page
          title={subject.trim() || 'No subject'}
          about={
            <>
              With <bdi>{recipient}</bdi>
            </>
          }
          up={{ to: path`/outreach/${handle}`, label: handle }}
          actions={
            <FormAction
              label="Reply"
              kind="primary"
              icon={Reply}
              needs="send"
              title={`Write to ${recipient}`}
              submit="Queue the mail"
              run={(form) => sendLetter(url, { convId }, form)}
            >
              <LetterFields />
            </FormAction>
          }
        >
          <div className="with-aside">
            <div className="stack">
              {messages.map((mail, index) => (
                <Mail key={index} mail={mail} />
              ))}
              {messages.length === 0 && (
                <div className="card">
                  <Empty icon={Clock} title="No mail has been sent yet" />
                </div>
              )}
            </div>
            <Person url={url + path`/recipients/${recipient}`} noReplyAt={noReplyAt} />
          </div>
        </Page>
      )}
    </Loaded>
  );
}

function Mail({ mail }: { mail: Conversation['messages'][number] }): ReactNode {
  const { direction, from, sentiment, createdAt, text, html, emailId } = mail;
  return (
    <article className={`card padded mail ${direction}`}>
      <div className="row">
        <strong>
          <Line text={from} />
        </strong>
        {sentiment && <Badge look={SENTIMENTS[sentiment]} />}
        <small className="to-end">
          <Time at={createdAt} />
        </small>
      </div>
      {text ? (
        <p dir="auto">{text.trim()}</p>
      ) : (
        html && <Words label="It has only HTML, shown here as its source" text={html} />
      )}
      {emailId && <Link to={`/messages/${emailId}`}>What happened to this mail</Link>}
    </article>
  );
}

function Person({ url, noReplyAt }: { url: string; noReplyAt: string | null }): ReactNode {
  const query = useGet<IdentityRecipient>(url, {}, LIVE);
  return (
    <section className="card padded stack" aria-label="About the recipient">
      <Loaded query={query}>
        {({ address, doNotContact, pinnedMailbox, softBounceCount }) => (
          <>
            <Facts
              facts={{
                Contact: (
                  <Badge look={doNotContact ? ['Do not contact', 'bad'] : ['Allowed', 'good']} />
                ),
                'Written to from': pinnedMailbox,
                'Soft bounces': softBounceCount,
                'Silence is reported': noReplyAt && <Time at={noReplyAt} />,
              }}
            />
            <div className="row quiet-row">
              <FormAction
                label={doNotContact ? 'Allow contact' : 'Stop contact'}
                kind="quiet"
                needs="manage"
                title={`${doNotContact ? 'Allow' : 'Stop'} contact with ${address}?`}
                submit={doNotContact ? 'Allow' : 'Stop'}
                run={() =>
                  call('PATCH', url, { body: { doNotContact: !doNotContact } }).then(() => 'Saved.')
                }
              >
                <p>
                  {doNotContact
                    ? 'They may have asked you to stop, or their address may have bounced. Allow it only if that has changed.'
                    : 'This identity sends them nothing more. Other identities are not affected.'}
                </p>
              </FormAction>
            </div>
          </>
        )}
      </Loaded>
    </section>
  );
}
