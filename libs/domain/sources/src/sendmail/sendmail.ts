import { refuseLine, type Format, type ReadContext, type Reading } from '../format';
import { markOf, placeIn } from '../lines-read';
import { Settlements } from '../postponed';
import { eachInTime, readByHost, type LogDialect, type PendingLine } from '../read-by-host';
import { innermost, parseSyslog, syslogHostOf } from '../syslog/parse-syslog';
import { applyFact, settle } from './apply-fact';
import { acceptedAs, HostLog } from './host-log';
import { joinParts } from './join-parts';
import { loggedMailOf } from './logged-mail-of';
import { observe, type SendmailEvent } from './observe';
import type { Fact } from './sendmail-line';
import { unframe, type SendmailLine } from './unframe';

export const sendmailDialect: LogDialect<SendmailLine> = {
  parse(_, header) {
    if (!header) return undefined;
    const syslog = innermost(header);
    const line = unframe(syslog);
    return typeof line === 'object' ? { host: syslog.host, stamp: syslog.stamp, line } : line;
  },
  follow: correlate,
};

export const sendmail: Format = {
  // Sendmail shares its file with other programs, so any syslog line will do but those of other servers.
  recognises: (line) => /^(?!postfix|exim)./.test(parseSyslog(line)?.tag ?? ''),

  hostOf: syslogHostOf,

  read: readByHost(sendmailDialect),
};

async function correlate(
  host: string,
  parts: PendingLine<SendmailLine>[],
  { state, workspaceId, classify, labeller }: ReadContext,
): Promise<void> {
  const lines = await joinParts(host, parts, state);
  const log = new HostLog(host, state);
  await log.load(lines.map(({ line }) => line));

  const tell = (events: SendmailEvent[], reading: Reading): void => {
    for (const event of events) {
      if (event.envelope.isNotice) continue;
      const mail = { ...loggedMailOf(event.envelope), host };
      reading.observations.push(labeller.label(observe(event, workspaceId, host), mail));
    }
  };
  const unsettled = new Settlements(parts, log.facts.postponed);

  log.facts.clock = eachInTime(lines, log.facts.clock, (pending, stamped) => {
    const { text, line, stamp, chunk, reading } = pending;
    const { id, fact } = line;
    const envelope = log.open(id);
    const mayRecur = fact.kind === 'quarantined' || fact.kind === 'released';
    const seen = { mark: markOf(essenceOf(fact)), mayRecur, at: stamped, stamp, chunk };
    // A line whose first time is not known may be told again, since no id rests on a time.
    const { at, fault } = placeIn(envelope, seen);
    if (fault) {
      refuseLine(reading, text, fault);
      return undefined;
    }
    const { includeRefused } = chunk;
    tell(applyFact(envelope, fact, at, { log, classify, includeRefused }), reading);
    reading.used++;
    if (fact.kind === 'refusal' && fact.verdict !== 'discard') reading.refused++;

    unsettled.add(id, at, reading);
    const nextId = fact.kind === 'attempt' ? acceptedAs(fact) : undefined;
    const next = nextId === undefined ? undefined : log.find(nextId);
    if (next?.submission) unsettled.add(next.id, at, reading);
    return mayRecur ? undefined : at;
  });

  const hasCopies = (id: string): boolean => Boolean(log.find(id)?.actions);
  log.facts.postponed = unsettled.postpone(log.facts.clock, hasCopies);
  for (const { id, reading } of unsettled.due()) {
    tell(settle(log.open(id), { log, classify }), reading);
  }
  log.save();
}

/** What tells a line from its envelope's others. */
function essenceOf(fact: Fact): string {
  if (fact.kind === 'attempt') return `${fact.status} ${fact.delay} ${fact.to[0]?.text ?? ''}`;
  if (fact.kind === 'header') return fact.header.name;
  return fact.kind === 'notice' ? fact.id : fact.kind;
}
