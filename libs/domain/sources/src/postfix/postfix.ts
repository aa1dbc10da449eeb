import { storableText, type Observation } from '@mailtrail/events';
import { unframe } from '../exim/unframe';
import type { Format } from '../format';
import { eachInTime, readByHost, type LogDialect } from '../read-by-host';
import { innermost, parseSyslog } from '../syslog/parse-syslog';
import { applyLine, observeRefusal } from './apply-line';
import { processIn, takeEarlyHold, withEarlyHold } from './early-holds';
import { HostQueue } from './host-queue';
import { parseLine } from './parse-line';
import type { HoldLine, PostfixLine } from './postfix-line';

export const postfixDialect: LogDialect<PostfixLine> = {
  parse(_, header) {
    if (!header) return undefined;
    const syslog = innermost(header);
    const line = parseLine(syslog);
    return typeof line === 'string' ? line : { host: syslog.host, stamp: syslog.stamp, line };
  },

  async follow(host, lines, { workspaceId, state, classify }) {
    const queue = new HostQueue(workspaceId, host, state);
    for (const { line } of lines) if (line.type === 'queue') queue.prepareFor(line);
    await queue.load();

    queue.clock = eachInTime(lines, queue.clock, ({ text, line, chunk, reading }, at) => {
      let observations: Observation[] | undefined;
      if (line.type === 'queue') {
        line.at = at;
        const hold = line.fact.kind === 'opened' ? earlyHoldOf(queue, text, line, at) : undefined;
        observations = applyLine(queue, line, classify, hold);
      } else if (line.type === 'early-hold') {
        const added = { process: processIn(text, line.service), at, hold: line.hold };
        queue.earlyHolds = withEarlyHold(queue.earlyHolds ?? [], added);
        observations = [];
      } else {
        earlyHoldOf(queue, text, line, at);
        reading.refused++;
        if (chunk.includeRefused && line.refusal)
          observations = observeRefusal(queue, line.refusal, at);
      }
      if (observations) reading.used++;
      else reading.ignored++;
      for (const observation of observations ?? []) reading.observations.push(observation);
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

  hostOf: (line) => {
    const syslog = parseSyslog(line);
    return syslog && storableText(syslog.host, 255);
  },

  read: readByHost(postfixDialect),
};
