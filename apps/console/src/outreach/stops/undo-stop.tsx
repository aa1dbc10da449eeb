import type { ReactNode } from 'react';
import { call, get } from '../../api/request';
import type { Conversation, DoNotContactPage } from '../../api/types';
import { path, withQuery } from '../../api/url';
import { useSession } from '../../session/session';
import { RemoveSuppression } from '../../suppressions/remove-suppression';
import { FormAction, type Outcome } from '../../ui/action';
import { Notice } from '../../ui/notice';
import { showResult } from '../../ui/results';
import { Cause, CAUSES, type Stop } from './cause';
import { covers } from './covers';

export const keyOfStop = ({ suppression, address }: Stop): string => suppression?.id ?? address;

/** What else covers the address, and the other address of the same request. */
async function stillStanding(url: string, { address, convId }: Stop): Promise<Stop[]> {
  const [{ data }, conversation] = await Promise.all([
    get<DoNotContactPage>(withQuery(`${url}/do-not-contact`, { q: address, limit: 100 })),
    convId ? get<Conversation>(`${url}/conversations/${convId}`) : undefined,
  ]);
  return [
    ...data.filter((other) => covers(other, address)),
    ...(conversation?.stops.filter(
      (other) => other.convId === convId && other.address !== address,
    ) ?? []),
  ];
}

export function UndoStop({ url, stop }: { url: string; stop: Stop }): ReactNode {
  const callerId = useSession().caller.id;
  const { address, cause, suppression } = stop;

  const report = async (done: string): Promise<Outcome> => {
    const others = await stillStanding(url, stop).catch(() => undefined);
    if (!others) return `${done} Whether anything else still blocks it could not be checked.`;
    if (others.length === 0) return done;
    // Not as this dialog's outcome, which would go with the entry's row.
    const content = (
      <>
        <p>{done} This still stands, and can be undone under Do not contact:</p>
        {others.map((other) => (
          <Notice key={keyOfStop(other)} tone="wait">
            <p>
              <strong>
                <bdi>{other.address}</bdi>
              </strong>
              <br />
              <Cause stop={other} />
            </p>
          </Notice>
        ))}
      </>
    );
    showResult({ callerId, title: 'Some mail is still forbidden', content });
    return undefined;
  };

  if (suppression) {
    return (
      <RemoveSuppression record={suppression} onRemoved={report}>
        <Notice tone="wait">{CAUSES.suppressed.caution}</Notice>
      </RemoveSuppression>
    );
  }
  return (
    <FormAction
      label="Allow contact"
      aria-label={`Allow contact with ${address}`}
      kind="quiet"
      needs="manage"
      title={`Allow contact with ${address}?`}
      submit="Allow"
      run={async () => {
        await call('PATCH', url + path`/recipients/${address}`, { body: { doNotContact: false } });
        return report(`The mark on ${address} is lifted.`);
      }}
    >
      <p>
        <Cause stop={stop} />
      </p>
      <p>
        {CAUSES[cause].caution} Mail that was cancelled stays under Not sent until you queue it
        again.
      </p>
    </FormAction>
  );
}
