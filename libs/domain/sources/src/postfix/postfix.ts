import type { Observation } from '@mailtrail/events';
import { unframe } from '../exim/unframe';
import { refuseLine, type Format } from '../format';
import { eachInTime, readByHost, type LogDialect } from '../read-by-host';
import { RefusalsRead } from '../refusals-read';
import { innermost, parseSyslog, syslogHostOf } from '../syslog/parse-syslog';
import { applyLine, observeRefusal } from './apply-line';
import { processIn, takeEarlyHold, withEarlyHold } from './early-holds';
import { HostQueue } from './host-queue';
import { parseLine } from './parse-line';
import { placeLine, sightingOf } from './place-line';
import type { HoldLine, PostfixLine } from './postfix-line';

export const postfixDialect: LogDialect<PostfixLine> = {
  parse(_, header) {
    if (!header) return undefined;
    const syslog = innermost(header);
    const line = parseLine(syslog);
    return typeof line === 'string' ? line : { host: syslog.host, stamp: syslog.stamp, line };
  },

  async follow(host, lines, { workspaceId, state, classify, labeller }) {
    const queue = new HostQueue(workspaceId, host, state, labeller);
    const refusals = new RefusalsRead(state, `postfix ${host}`);
    for (const { line, chunk } of lines) {
      if (line.type === 'queue') queue.prepareFor(line);
      else if (line.type === 'verdict') queue.prepareForVerdict(line);
      else if (line.type === 'refused' && line.refusal && chunk.includeRefused)
        refusals.prepareFor(line.refusal);
    }
    await queue.load();

    queue.clock = eachInTime(lines, queue.clock, (pending, at) => {
      const { text, line, chunk, reading } = pending;
      let observations: Observation[] | undefined;
      let known: number | undefined;
      if (line.type === 'queue') {
        const seen = sightingOf(line, pending, at);
        const hold = line.fact.kind === 'opened' ? earlyHoldOf(queue, text, line, at) : undefined;
        const place = placeLine(queue, line, seen);
        if (place.fault) {
          refuseLine(reading, text, place.fault);
          return undefined;
        }
        observations = place.isUnlisted ? [] : applyLine(queue, line, seen, place, classify, hold);
        if (!seen.mayRecur) known = place.at;
      } else if (line.type === 'verdict') {
        queue.noteVerdict(line);
        observations = [];
      } else if (line.type === 'early-hold') {
        const added = { process: processIn(text, line.service), at, hold: line.hold };
        queue.earlyHolds = withEarlyHold(queue.earlyHolds ?? [], added);
        observations = [];
      } else {
        earlyHoldOf(queue, text, line, at);
        reading.refused++;
        const { refusal } = line;
        if (chunk.includeRefused && refusal)
          observations = observeRefusal(queue, refusal, refusals.timeOf(refusal, pending, at));
      }
      if (observations) reading.used++;
      else reading.ignored++;
      for (const observation of observations ?? []) reading.observations.push(observation);
      return known;
    });
  },
};

/** Takes the hold that waits for the next line of this line's process, if one does. */
function earlyHoldOf(
  queue: HostQueue,
  text: string,
  { service }: PostfixLine,
  at: number,
): HoldLine | undefined {
  if (!queue.earlyHolds) return undefined;
  const { own, others } = takeEarlyHold(queue.earlyHolds, {
    process: processIn(text, service),
    at,
  });
  queue.earlyHolds = others;
  return own;
}

export const postfix: Format = {
  // Postfix shares its file with other programs, so any syslog line will do but Exim's.
  recognises: (line) => Boolean(parseSyslog(line)?.tag) && !unframe(line),

  hostOf: syslogHostOf,

  read: readByHost(postfixDialect),
};
