import './path.css';
import type { ReactNode } from 'react';
import type { Leg } from '../../../api/types';
import { Copyable } from '../../../ui/copy';
import { Time } from '../../../ui/text';
import { outcomeOf } from './legs';

interface PathProps {
  path: Leg[];
  isWhole: boolean;
  hasBouncedLater: boolean;
}

export function Path({ path, isWhole, hasBouncedLater }: PathProps): ReactNode {
  const [first] = path;
  if (!first) return null;
  if (!isWhole) return <OnlyLeg leg={first} />;
  return (
    <div className="story-part">
      <h3>Path</h3>
      <ol className="path" aria-label="Path">
        {path.map((leg, index) => (
          <LegItem
            key={index}
            leg={leg}
            before={path[index - 1]}
            hasBouncedLater={hasBouncedLater}
          />
        ))}
      </ol>
    </div>
  );
}

/** What it did is in the verdict and the timeline already. */
function OnlyLeg({ leg }: { leg: Leg }): ReactNode {
  if (!leg.carrier && !leg.host && !leg.id) return null;
  return (
    <div className="only-leg">
      <span>
        Carrier: <bdi>{leg.carrier_title}</bdi>
      </span>
      <LegId leg={leg} />
    </div>
  );
}

interface LegItemProps {
  leg: Leg;
  before?: Leg;
  hasBouncedLater: boolean;
}

function LegItem({ leg, before, hasBouncedLater }: LegItemProps): ReactNode {
  const look = outcomeOf(leg);
  const [outcome, tone] =
    hasBouncedLater && look[1] === 'good' ? [`${look[0]}, and bounced later`, 'bad'] : look;
  const isReaddressed = before && before.recipient.toLowerCase() !== leg.recipient.toLowerCase();
  return (
    <li className={tone}>
      <div className="step">
        <strong>
          <bdi>{leg.carrier_title}</bdi>
        </strong>
        <small>
          <span>
            Received <Time at={leg.received_at} />
          </span>
        </small>
      </div>
      <LegId leg={leg} />
      {isReaddressed && (
        <p className="muted">
          Addressed here to <bdi>{leg.recipient}</bdi>
        </p>
      )}
      <div className="step">
        {/* Blue text would look like a link. */}
        <bdi className={tone === 'info' ? undefined : 'toned'}>{outcome}</bdi>
        {leg.occurred_at && (
          <small>
            <Time at={leg.occurred_at} />
          </small>
        )}
      </div>
      {leg.reply && (
        <pre className="words">
          <span className="unseen">The reply: </span>
          {leg.reply}
        </pre>
      )}
    </li>
  );
}

function LegId({ leg }: { leg: Leg }): ReactNode {
  return (
    leg.id && (
      <div className="leg-id">
        <span>Id</span>
        <Copyable label={`id at ${leg.carrier_title}`} text={leg.id} />
      </div>
    )
  );
}
