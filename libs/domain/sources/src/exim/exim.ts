import { storableText, type Observation } from '@mailtrail/events';
import type { Format, ReadContext } from '../format';
import { observeRefusal, type LinePlace } from '../observe-refusal';
import { eachInTime, readByHost, type LogDialect, type PendingLine } from '../read-by-host';
import { parseSyslog } from '../syslog/parse-syslog';
import { applyFact } from './apply-fact';
import type { EximLine } from './exim-line';
import { observe } from './observe';
import { parseLine } from './parse-line';
import type { SpoolEntry } from './spool-entry';
import { unframe } from './unframe';

type MailLine = Extract<EximLine, { type: 'message' | 'refused' }>;

const entryKey = (id: string): string => `exim id ${id}`;

export const eximDialect: LogDialect<MailLine> = {
  parse(text, header) {
    const unframed = unframe(text, header);
    if (!unframed) return undefined;
    const line = parseLine(unframed);
    return line.type === 'message' || line.type === 'refused'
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
  context: ReadContext,
): Promise<void> {
  const { state, workspaceId } = context;
  const clockKey = `exim clock ${host}`;
  const keys = lines.flatMap(({ line }) => (line.type === 'message' ? entryKey(line.id) : []));
  await state.load([clockKey, ...keys], host);

  const before = state.get(clockKey) as number | undefined;
  const clock = eachInTime(lines, before, ({ line, chunk, reading }, at) => {
    const sighting = { workspaceId, host, at };
    if (line.type === 'message') {
      for (const each of follow(line, sighting, context)) reading.observations.push(each);
      reading.used++;
      return;
    }
    reading.refused++;
    if (chunk.includeRefused && line.refusal) {
      reading.observations.push(observeRefusal(line.refusal, sighting));
      reading.used++;
    } else {
      reading.ignored++;
    }
  });
  state.set(clockKey, clock, false);
}

function follow(
  { id, fact }: Extract<EximLine, { type: 'message' }>,
  sighting: LinePlace,
  { state, classify }: ReadContext,
): Observation[] {
  const entry = (state.get(entryKey(id)) as SpoolEntry | undefined) ?? { recipients: {} };
  const outcomes = applyFact(entry, fact, sighting.at, classify);
  state.set(entryKey(id), entry, entry.isCompleted === true);

  if (entry.arrival?.isNotice) return [];
  const sender = fact.kind === 'attempt' ? fact.sender : undefined;
  return outcomes.map((outcome) => observe(id, entry, outcome, sighting, sender));
}
