import type { ReactNode } from 'react';
import type { TimelineEvent } from '../../api/types';
import { duration } from '../../text/format';
import type { Look } from '../../ui/badge';
import { Time } from '../../ui/text';
import { foldEvents, type Step } from './fold-events';
import { EVENTS } from './looks';

function replyOf(event: TimelineEvent): string | undefined {
  return event.bounce_description ?? event.response ?? undefined;
}

interface TimelineProps {
  events: TimelineEvent[];
  /** The id of the event whose reply stands above the timeline already. */
  quoted: string | null;
  /** The provider at whose SMTP host the path ends. */
  reached: string | null;
  hasBouncedLater: boolean;
}

export function Timeline({ events, quoted, reached, hasBouncedLater }: TimelineProps): ReactNode {
  const delivery = deliveryLook(reached, hasBouncedLater);
  const start = Date.parse(events[0]?.occurred_at ?? '');
  return (
    <ol className="timeline" aria-label="Timeline">
      {foldEvents(events).map((step, index) => {
        const { event } = step;
        const [label, tone] = event.type === 'email.delivered' ? delivery : lookOf(event);
        const reply = event.id === quoted ? undefined : replyOf(event);
        const elapsed = Date.parse(event.occurred_at) - start;
        return (
          <li key={step.events[0]?.id} className={tone}>
            <div className="step">
              <strong>
                {label}
                {step.events.length > 1 && ` ${step.events.length} times`}
              </strong>
              <small>
                {index > 0 && elapsed > 0 && <span>+{duration(elapsed)}</span>}
                <Time at={event.occurred_at} />
              </small>
            </div>
            {notesOn(event).map((note) => (
              <p key={note} className="muted">
                {note}
              </p>
            ))}
            {reply && <pre className="words">{reply}</pre>}
            {step.events.length > 1 && <Repeats step={step} />}
          </li>
        );
      })}
    </ol>
  );
}

/** It is green only if that was the end of it. */
function deliveryLook(reached: string | null, hasBouncedLater: boolean): Look {
  if (reached) return [`Handed to ${reached}`, 'info'];
  return hasBouncedLater ? ['Taken by the server', 'plain'] : EVENTS['email.delivered'];
}

function lookOf(event: TimelineEvent): Look {
  return event.is_answer ? ['Answered', 'plain'] : EVENTS[event.type];
}

function Repeats({ step }: { step: Step }): ReactNode {
  return (
    <details className="repeats">
      <summary>Show each</summary>
      <ol>
        {step.events.map((event) => (
          <li key={event.id}>
            <Time at={event.occurred_at} />
            <code>{replyOf(event) ?? event.user_agent}</code>
          </li>
        ))}
      </ol>
    </details>
  );
}

function notesOn(event: TimelineEvent): string[] {
  const joined = (between: string, ...parts: (string | false | null | undefined)[]): string =>
    parts.filter(Boolean).join(between);
  const { remote_host: host, remote_ip: ip, bounce_class: bounceClass } = event;
  const remote = host && ip && host !== ip ? `${host} (${ip})` : (host ?? ip);

  return [
    bounceClass
      ? joined(
          ' · ',
          event.cause,
          event.type !== 'email.deferred' && `type ${event.bounce_type ?? 'undetermined'}`,
          `class ${bounceClass}`,
          event.bounce_rule && `rule ${event.bounce_rule}`,
        )
      : '',
    joined(
      ' ',
      event.sending_ip && `From ${event.sending_ip}`,
      remote && `${event.sending_ip ? 'to' : 'At'} ${remote}`,
    ),
    event.url ?? '',
    event.is_prefetched ? 'Fetched by a proxy, so perhaps not read' : '',
    event.is_automated ? 'Followed by a link scanner, not by a person' : '',
    joined(' · ', event.country, event.ip_address, event.user_agent),
    event.feedback_type ? `Reported as ${event.feedback_type}` : '',
  ].filter(Boolean);
}
