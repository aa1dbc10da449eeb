// What joining legs costs, on ordinary mail and on the worst that a log can hold. Each kind of mail is
// stored at two sizes, in pieces of one length, so that a cost which grows with the whole would show.
import { READING } from '../log/postfix-log.mjs';
import { startEmbedded } from '../rig/deployment.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { until } from '../rig/timing.mjs';
import { meterCpu, sum } from '../rig/usage.mjs';

const [SMALL, LARGE] = [2500, 10_000];
const MESSAGES_IN_PIECE = 250;
const START = Date.UTC(2026, 5, 10);

const queueId = (n) => (0xa000000000 + n).toString(16).toUpperCase();
const queued = (n) => `250 2.0.0 Ok: queued as ${queueId(n)}`;

function postfix(host, at, { id, header, to, relay = 'mx.example.org', reply = '250 OK' }) {
  const line = (daemon, text) =>
    `${new Date(at).toISOString()} ${host} postfix/${daemon}[1]: ${queueId(id)}: ${text}`;
  return [
    line('smtpd', 'client=web[192.0.2.9]'),
    line('cleanup', `message-id=<${header}>`),
    line('qmgr', 'from=<a@shop.example>, size=300, nrcpt=1 (queue active)'),
    line('smtp', `to=<${to}>, relay=${relay}[192.0.2.1]:25, delay=0, status=sent (${reply})`),
    line('qmgr', 'removed'),
  ].join('\n');
}

function mailgun(at, { header, to }) {
  const message = { headers: { 'message-id': header } };
  const event = { event: 'delivered', timestamp: at / 1000, recipient: to, message };
  return JSON.stringify({ 'event-data': event });
}

/** Each gives the two legs of the nth message, in the order in which their logs are read. */
const KINDS = {
  'two messages of one leg': (n, at, { app, edge, header, to }) => [
    postfix(edge, at, { id: n, header: `other.${header}`, to }),
    postfix(app, at, { id: n, header, to }),
  ],
  'two legs, the first one first': (n, at, { app, edge, header, to }) => [
    postfix(app, at, { id: n, header, to, reply: queued(n) }),
    postfix(edge, at, { id: n, header, to }),
  ],
  'two legs, the first one last': (...given) =>
    KINDS['two legs, the first one first'](...given).reverse(),
  'one Message-ID, through Mailgun': (n, at, { app, to }) => [
    mailgun(at, { header: app, to }),
    postfix(app, at, { id: n, header: app, to, relay: 'smtp.mailgun.org' }),
  ],
  'one queue id, Message-ID and recipient': (n, at, { app, edge }) => [
    postfix(edge, at, { id: 0, header: app, to: `${app}@example.org` }),
    postfix(app, at, { id: n, header: app, to: `${app}@example.org`, reply: queued(0) }),
  ],
  'one loop that never ends': (n, at, { app, edge }) => [
    postfix(app, at, { id: 2 * n, header: app, to: 'a@example.org', reply: queued(2 * n + 1) }),
    postfix(edge, at, {
      id: 2 * n + 1,
      header: app,
      to: 'a@example.org',
      reply: queued(2 * n + 2),
    }),
  ],
};

export async function measure() {
  await inScratch(async (scratch) => {
    const deployment = await startEmbedded(scratch);
    let runs = 0;
    const costOf = (legsOf, size) => store(deployment, legsOf, size, runs++);
    const [plain, joined] = Object.values(KINDS);
    await costOf(joined, SMALL);

    const usual = await costOf(plain, LARGE);
    for (const [name, legsOf] of Object.entries(KINDS)) {
      const [small, large] = [await costOf(legsOf, SMALL), await costOf(legsOf, LARGE)];
      heading(`Processor time for each leg: ${name}`);
      figure('divided by that of a message with one leg', large / usual, 'times');
      figure(`among ${LARGE} messages, divided by among ${SMALL}`, large / small, 'times');
    }
  });
}

/** Gives the processor time for each message. */
async function store(deployment, legsOf, size, run) {
  const { api } = deployment;
  const messages = Array.from({ length: size }, (_, n) =>
    legsOf(n, START + run * 86_400_000 + n * 50, {
      app: `app${run}`,
      edge: `edge${run}`,
      header: `m${n}.${run}@shop.example`,
      to: `u${n}.${run}@example.org`,
    }),
  );
  const cpuUsed = meterCpu(deployment);
  for (const leg of [0, 1]) {
    for (let start = 0; start < size; start += MESSAGES_IN_PIECE) {
      const body = messages.slice(start, start + MESSAGES_IN_PIECE).map((legs) => legs[leg]);
      const route = `/v1/ingest?${new URLSearchParams(READING)}`;
      await api.request(route, { method: 'POST', body: body.join('\n') });
      await until(async () => !(await api.call('GET', '/v1/ingest/progress')).waiting_for);
    }
  }
  return sum(Object.values(cpuUsed())) / size;
}
