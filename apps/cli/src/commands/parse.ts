import { setFlagsFromString } from 'node:v8';
import {
  eventView,
  journeyState,
  journeyTimeline,
  pathOf,
  shownLabels,
  type JoinedMessage,
} from '@mailtrail/lifecycle';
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
  relay?: string[];
  labels?: string;
}

export async function parse(paths: string[], flags: ParseFlags): Promise<void> {
  // Where memory is plentiful, V8 would let the heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=60');
  const { pieces, projection, unused } = await openInputs(
    paths,
    flags,
    readSettings(flags),
    PIECE_LENGTH,
  );
  projection.nameRelays(flags.relay ?? []);
  const summary = new ParseSummary();
  const emit = async (messages: Iterable<JoinedMessage>): Promise<void> => {
    if (flags.output === 'summary') {
      summary.add(messages);
      return;
    }
    const rowsOf = flags.output === 'events' ? eventRows : recipientRows;
    for (const each of messages) await print(rowsOf(each).map((row) => JSON.stringify(row)));
  };

  for await (const piece of pieces) {
    await emit(await projection.read(piece));
  }
  await emit(projection.end());
  unused.warnings.forEach(warn);
  if (projection.missesLegs) {
    warn(
      'some legs may not be joined: the first of them came after thousands of messages ' +
        "with one leg; give each server's log as a file of its own",
    );
  }

  if (flags.output === 'summary') await print(renderSummary(summary, projection));
  else if (projection.lines.not_understood > 0) renderLines(projection).forEach(warn);
}

function recipientRows({ emailId, facts: message, journeys }: JoinedMessage): object[] {
  return journeys.map((journey) => ({
    email_id: emailId,
    recipient_id: journey[0].id,
    message_id_header: message.message_id_header ?? null,
    queue_ids: message.queue_ids,
    from: message.from ?? null,
    subject: message.subject ?? null,
    category: message.category ?? null,
    tags: message.tags,
    metadata: message.metadata ?? null,
    labels: shownLabels(message.labels),
    recipient: journey[0].facts.address,
    original_recipient: journey[0].facts.original_address ?? null,
    ...journeyState(journey, journeyTimeline(journey)),
    path: pathOf(journey),
  }));
}

function eventRows({ emailId, journeys }: JoinedMessage): object[] {
  return journeys.flatMap((journey) =>
    journeyTimeline(journey).map((event) => ({
      ...eventView(journey[0].id, event),
      email_id: emailId,
      recipient: journey[0].facts.address,
    })),
  );
}
