import type { LogFormatName, MessageFacts, Observation } from '@mailtrail/events';
import { storyOf, timeline, type TimelineEvent } from '@mailtrail/lifecycle';
import type { PieceReading } from '@mailtrail/sources';
import { storedStateReader } from './stored-state-reader';

export interface JsonMessage {
  emailId: string;
  facts: MessageFacts;
  /** Without the `accepted` and `processed` that every recipient starts with. */
  events: (TimelineEvent & { recipient: string; role: string })[];
}

export interface JsonResult {
  messages: JsonMessage[];
  /** Those of all the messages. */
  events: JsonMessage['events'];
  observations: Observation[];
  readings: PieceReading[];
}

/** Reads each record in a batch of its own, with the state kept between them. */
export async function readJson(format: LogFormatName, ...records: object[]): Promise<JsonResult> {
  const reader = storedStateReader();
  const context = { format, timezone: 'Europe/Berlin', reference: Date.UTC(2026, 6, 1) };
  const readings = [];
  for (const record of records) {
    readings.push(await reader.read({ ...context, lines: [JSON.stringify(record)] }));
  }

  const observations = readings.flatMap((reading) => reading.observations);
  const ids = [...new Set(observations.map(({ email_id }) => email_id))].sort();
  const messages = ids.map((id) => messageOf(observations.filter((o) => o.email_id === id)));
  return { messages, events: messages.flatMap(({ events }) => events), observations, readings };
}

function messageOf(observations: Observation[]): JsonMessage {
  const story = storyOf(observations);
  const events = [...story.recipients.values()]
    .sort((a, b) => a.facts.address.localeCompare(b.facts.address))
    .flatMap(({ facts, events }) =>
      timeline(events).map((event) => ({ ...event, recipient: facts.address, role: facts.role })),
    )
    .filter(({ type }) => type !== 'email.accepted' && type !== 'email.processed');
  return { emailId: story.emailId, facts: story.facts, events };
}
