import { storableText } from '@mailtrail/events';
import { refuseLine, type Format, type ReadContext, type Reading } from '../format';
import { placeIn, type Placing } from '../lines-read';
import { observeRefusal, type RefusedRecipient } from '../observe-refusal';
import { LONGEST_RUN, Settlements } from '../postponed';
import { eachInTime, readByHost, type LogDialect, type PendingLine } from '../read-by-host';
import { RefusalsRead } from '../refusals-read';
import { parseSyslog } from '../syslog/parse-syslog';
import { applyFact } from './apply-fact';
import type { EximEvent } from './exim-event';
import type { EximLine } from './exim-line';
import type { HostMemory } from './host-memory';
import { observe } from './observe';
import { parseLine } from './parse-line';
import { settle } from './settle';
import { linesBehind, sightingOf } from './sighting-of';
import type { SpoolEntry } from './spool-entry';
import { unframe } from './unframe';

type MailLine = Extract<EximLine, { type: 'message' | 'refused' | 'discarded' }>;

const entryKey = (id: string): string => `exim id ${id}`;

export const eximDialect: LogDialect<MailLine> = {
  parse(text, header) {
    const unframed = unframe(text, header);
    if (!unframed) return undefined;
    const line = parseLine(unframed);
    return line.type === 'message' || line.type === 'refused' || line.type === 'discarded'
      ? { host: unframed.host, stamp: unframed.stamp, line }
      : line.type;
  },
  follow: correlate,
};

export const exim: Format = {
  // In syslog Exim shares its file with other programs, so any line will do but Postfix's.
  recognises: (line) =>
    Boolean(unframe(line)) || /^(?!postfix)./.test(parseSyslog(line)?.tag ?? ''),

  hostOf: (line) => {
    const host = unframe(line)?.host;
    return host && storableText(host, 255);
  },

  read: readByHost(eximDialect),
};

async function correlate(
  host: string,
  lines: PendingLine<MailLine>[],
  { state, workspaceId, classify, labeller }: ReadContext,
): Promise<void> {
  const [clockKey, memoryKey] = [`exim clock ${host}`, `exim host ${host}`];
  const keys = lines.flatMap(({ line }) => (line.type === 'message' ? entryKey(line.id) : []));
  // Exim's own file names no host, and syslog's copy of it does.
  const refusals = new RefusalsRead(state, 'exim');
  for (const pending of lines) {
    const refusal = refusalToTell(pending);
    if (refusal) refusals.prepareFor(refusal);
  }
  await state.load([clockKey, memoryKey, ...keys], host);

  const memory = (state.get(memoryKey) as HostMemory | undefined) ?? {
    sideRoutes: [],
    returns: [],
  };
  const around = { memory, classify };
  const entryOf = (id: string): SpoolEntry =>
    (state.get(entryKey(id)) as SpoolEntry | undefined) ?? { recipients: {} };
  const tell = (id: string, entry: SpoolEntry, events: EximEvent[], reading: Reading): void => {
    state.set(entryKey(id), entry, entry.isCompleted === true);
    if (entry.arrival?.isNotice) return;
    for (const event of events) {
      reading.observations.push(observe(id, entry, event, { workspaceId, host, labeller }));
    }
  };
  const { postponed = [] } = memory;
  await state.load(
    postponed.map(({ id }) => entryKey(id)),
    host,
  );
  /** The messages for which no more lines of this delivery run are to be expected. */
  const resting = new Settlements(lines, postponed);

  const before = state.get(clockKey) as number | undefined;
  const clock = eachInTime(lines, before, (pending, stamped) => {
    const { text, line, chunk, reading } = pending;
    if (line.type !== 'message') {
      if (line.type === 'refused') reading.refused++;
      const refusal = refusalToTell(pending);
      if (refusal) {
        const at = refusals.timeOf(refusal, pending, stamped);
        reading.observations.push(observeRefusal(refusal, { workspaceId, host, at }));
        reading.used++;
      } else {
        reading.ignored++;
      }
      return undefined;
    }

    const { id, fact } = line;
    const entry = entryOf(id);
    entry.read ??= linesBehind(entry);
    const seen = sightingOf(fact, pending, stamped);
    const { at, fault, isRepeat, isUnlisted }: Placing = seen
      ? placeIn(entry, seen)
      : { at: stamped };
    if (fault) {
      tell(id, entry, [], reading);
      refuseLine(reading, text, fault);
      return undefined;
    }
    const events = isUnlisted ? [] : applyFact(entry, line, at, around);
    // A deferral's id rests on its reason, of which syslog has only the start.
    const isTold = (event: EximEvent): boolean =>
      isRepeat === true && event.type === 'email.deferred' && event.at === at;
    tell(
      id,
      entry,
      events.filter((event) => !isTold(event)),
      reading,
    );
    reading.used++;

    // Such a line is not from a log that is still being written.
    const isOld = !chunk.live && Math.abs(chunk.reference - at) > LONGEST_RUN;
    if (fact.kind === 'completed') resting.delete(id);
    else if (isOld || entry.isWaiting || entry.isCompleted) resting.add(id, at, reading);
    return seen?.mayRecur ? undefined : at;
  });

  memory.postponed = resting.postpone(clock);
  for (const { id, reading } of resting.due()) {
    const entry = entryOf(id);
    tell(id, entry, settle(entry, around), reading);
  }
  state.set(clockKey, clock, false);
  state.set(memoryKey, memory, false);
}

function refusalToTell({ line, chunk }: PendingLine<MailLine>): RefusedRecipient | undefined {
  if (line.type === 'message') return undefined;
  return chunk.includeRefused || line.type === 'discarded' ? line.refusal : undefined;
}
