import { isBroken, type Finding } from './compare';
import { doublesIn, type Double } from './doubles';
import type { Evidence } from './evidence';
import { KINDS } from './faults';
import type { Trial } from './trial';

const SAMPLES = 5;

function table(head: string[], rows: (string | number)[][]): string {
  const cells = [head, ...rows].map((row) => row.map((cell) => cell.toLocaleString('en-US')));
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0] ?? 0) : cell.padStart(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join('  ')).join('\n');
}

/** The figures of a run, and a few examples of each thing that is wrong. */
export function report(trial: Trial, evidence: Evidence, findings: Finding[]): string {
  const { ledger, struck, witness } = trial;
  const faults = KINDS.map((kind) => {
    const those = struck.filter((fault) => fault.kind === kind);
    const caught = those.filter(({ isAtWork }) => isAtWork).length;
    return [kind, those.length, caught || ''];
  });
  const { published, corrections, webhooks, mail } = evidence;
  const doubles = doublesIn(mail.arrivals, mail.struck);
  const traffic = Object.entries({
    journeys: ledger.messages.filter(({ legs }) => legs > 1).length,
    'log lines acknowledged': ledger.lines,
    'lines sent again on purpose': ledger.repeatedLines,
    'sends that failed and were made again': ledger.retries,
    'events published more than once':
      published.length - new Set(published.map(({ id }) => id)).size,
    'corrections published': new Set(corrections.map(({ id }) => id)).size,
    'webhooks repeated, under the same id': [...webhooks.values()].flat().length - webhooks.size,
    'webhooks found in the API on arrival': witness.confirmed,
    'webhooks whose event or record was gone by then': witness.notFound.length,
    'webhooks that came while the API was away': witness.unconfirmed,
    'items that cursors gave again after a restore': trial.readers.reduce(
      (sum, { replayed }) => sum + replayed,
      0,
    ),
    'webhooks of suppressions made again after a restore':
      witness.replayed.size + trial.traffic.witness.replayed.size,
    'mails acknowledged': ledger.mails.length,
    'requests for mail that failed and were made again': ledger.repeatedRequests,
    'requests for mail answered with a replay': ledger.replayedRequests,
    'opens and clicks acknowledged': ledger.visits.filter((visit) => visit.isAcknowledged).length,
    "mails doubled by a kill within SMTP's doubt": doubles.filter(({ excuse }) => excuse).length,
  });
  const examples = findings
    .filter(isBroken)
    .flatMap(({ subject, missing, surplus }) => [
      ...missing.slice(0, SAMPLES).map((item) => `${subject}, missing: ${item}`),
      ...surplus.slice(0, SAMPLES).map((item) => `${subject}, surplus: ${item}`),
    ]);

  return [
    table(['Fault', 'times', 'caught at work'], faults),
    table(['Traffic', ''], traffic),
    table(
      ['Checked', 'expected', 'missing', 'surplus'],
      findings.map((each) => [
        each.subject,
        each.expected,
        each.missing.length,
        each.surplus.length,
      ]),
    ),
    [...examples, ...doubles.filter(({ excuse }) => !excuse).map(describe)].join('\n') ||
      'Nothing was lost, and nothing was counted twice.',
  ].join('\n\n');
}

/** With times as the services' logs have them. */
function describe({ first, again }: Double): string {
  const time = (at: number): string => new Date(at).toISOString();
  const [before, after] = [first, again].map(
    ({ sender, at, answeredAt }) =>
      `from ${sender?.name ?? 'nobody known'} at ${time(at)}, answered at ${time(answeredAt)}`,
  );
  return `${first.recipient} got its mail ${before}, and again ${after}`;
}
