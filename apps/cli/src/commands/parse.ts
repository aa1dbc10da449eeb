import { setFlagsFromString } from 'node:v8';
import { eventView, recipientState, timeline, type MessageStory } from '@mailtrail/lifecycle';
import { openInputs } from '../input/open-inputs';
import type { ReadFlags } from '../input/read-files';
import { print, warn } from '../output';
import { readSettings, type SettingFlags } from '../read-settings';
import { renderLines, renderSummary } from '../summary/render-summary';
import { ParseSummary } from '../summary/summary';

/** All that is made of a piece this small stays in the processor's cache, and dies young. */
const PIECE_LENGTH = 65_536;

export interface ParseFlags extends ReadFlags, SettingFlags {
  output: 'summary' | 'recipients' | 'events';
}

export async function parse(paths: string[], flags: ParseFlags): Promise<void> {
  // Where memory is plentiful, V8 would let the heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=60');
  const { pieces, projection } = await openInputs(paths, flags, readSettings(flags), PIECE_LENGTH);
  const summary = new ParseSummary();
  const emit = async (stories: Iterable<MessageStory>): Promise<void> => {
    if (flags.output === 'summary') {
      summary.add(stories);
      return;
    }
    const rowsOf = flags.output === 'events' ? eventRows : recipientRows;
    for (const story of stories) await print(rowsOf(story).map((row) => JSON.stringify(row)));
  };

  for await (const piece of pieces) {
    await emit(await projection.read(piece));
  }
  await emit(projection.end());

  if (flags.output === 'summary') await print(renderSummary(summary, projection));
  else if (projection.lines.not_understood > 0) renderLines(projection).forEach(warn);
}

function recipientRows({ emailId, facts: message, recipients }: MessageStory): object[] {
  return [...recipients].map(([id, { facts, events }]) => ({
    email_id: emailId,
    recipient_id: id,
    message_id_header: message.message_id_header ?? null,
    queue_ids: message.queue_ids,
    from: message.from ?? null,
    subject: message.subject ?? null,
    recipient: facts.address,
    original_recipient: facts.original_address ?? null,
    ...recipientState(timeline(events)),
  }));
}

function eventRows({ emailId, recipients }: MessageStory): object[] {
  return [...recipients].flatMap(([id, { facts, events }]) =>
    timeline(events).map((event) => ({
      ...eventView(id, event),
      email_id: emailId,
      recipient: facts.address,
    })),
  );
}
