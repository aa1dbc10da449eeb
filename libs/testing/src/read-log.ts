import { observationSchema, type MessageFacts } from '@mailtrail/events';
import {
  addObservation,
  recipientState,
  startStory,
  timeline,
  type MessageStory,
  type RecipientFacts,
  type RecipientState,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import {
  addToTally,
  emptyTally,
  type Labelling,
  type LineTally,
  type LogPiece,
  type Piece,
} from '@mailtrail/sources';
import { storedStateReader } from './stored-state-reader';

export interface ReadRecipient extends RecipientFacts, RecipientState {
  emailId: string;
  message: MessageFacts;
  events: TimelineEvent[];
}

export interface ReadOptions extends Partial<LogPiece> {
  labelling?: Labelling;
}

export interface ReadLog {
  recipients: ReadRecipient[];
  /** `address status`, for each recipient. */
  outcomes: string[];
  messageCount: number;
  lines: LineTally;
}

/** Reads each list of lines, or piece, as a batch of its own, with the state stored in between. */
export async function readBatches(
  batches: (string[] | Piece)[],
  { labelling, ...options }: ReadOptions = {},
): Promise<ReadLog> {
  const reader = storedStateReader(labelling);
  const stories = new Map<string, MessageStory>();
  const lines = emptyTally();
  for (const batch of batches) {
    const chunk = {
      format: 'postfix',
      timezone: 'UTC',
      year: 2026,
      reference: 0,
      ...options,
    } as const;
    const reading = await reader.read(Array.isArray(batch) ? { ...chunk, lines: batch } : batch);
    addToTally(lines, reading);
    for (const observation of reading.observations) {
      observationSchema.parse(observation);
      const story = stories.get(observation.email_id) ?? startStory(observation);
      stories.set(story.emailId, story);
      addObservation(story, observation);
    }
  }

  const recipients = [...stories.values()].flatMap(({ emailId, facts: message, recipients }) =>
    [...recipients.values()].map(({ facts, events: seen }) => {
      const events = timeline(seen);
      return { emailId, message, events, ...facts, ...recipientState(events) };
    }),
  );
  const outcomes = recipients.map(({ address, status }) => `${address} ${status}`);
  return { recipients, outcomes, messageCount: stories.size, lines };
}

/** Reads a log, and holds it to the reader's two promises: a cut and a repeat change nothing. */
export async function readLog(log: (string | string[])[], options?: ReadOptions): Promise<ReadLog> {
  const lines = log.flat();
  const whole = await readBatches([lines], options);
  const others = { 'line by line': lines.map((line) => [line]), twice: [lines, lines] };
  for (const [how, batches] of Object.entries(others)) {
    const { recipients } = await readBatches(batches, options);
    const story = (list: ReadRecipient[]): string =>
      JSON.stringify(
        list.map((r) => [r.emailId, r.events, r.message.tags, r.message.labels?.subaccount_id]),
        null,
        1,
      );
    if (story(recipients) !== story(whole.recipients)) {
      throw new Error(
        `read ${how}, the log gives ${story(recipients)}\nand not ${story(whole.recipients)}`,
      );
    }
  }
  return whole;
}

export function readPostfix(log: (string | string[])[], options?: ReadOptions): Promise<ReadLog> {
  return readLog(log, { format: 'postfix', ...options });
}
