// The small database gets its events from the projector itself. The large one is a copy of it, with
// each message cloned nine times in SQL, a quarter of an hour apart.
import events from '../../../dist/libs/domain/events/src/index.js';
import history from '../../../dist/libs/features/history/src/index.js';
import postgres from '../../../dist/libs/infra/database/src/index.js';
import { ADDRESSES, makePeriodsADayOlder } from '../../../libs/features/history/bench/enlarge.mjs';

const { deriveId } = events;
const DAY = 86_400_000;
const DAYS = 10;
const BATCH = 2000;
const DOMAINS = ['gmail.com', 'outlook.com', 'yahoo.com', 'icloud.com'];
const TOPICS = ['order', 'invoice', 'password', 'welcome', 'newsletter', 'offer', 'receipt'];

/** One message a day has these. They are not cloned, so both databases give the same answers. */
export const RARE = { recipient: 'rare@example.org', keyword: 'quokka' };

let state = 1;
function random() {
  state = (state * 48_271) % 2_147_483_647;
  return state / 2_147_483_647;
}
const below = (limit) => Math.floor(random() * limit);
const iso = (time) => new Date(Math.floor(time)).toISOString();
const storeIn = (database) =>
  history.openHistory(database, new postgres.TimedReads(database, 60_000, 1));

export async function fillSmall(database, workspace, eventCount) {
  const start = Math.floor(Date.now() / DAY) * DAY - (DAYS + 1) * DAY;
  for (let day = 0; day < DAYS; day++) {
    if (day > 0) await openPeriod(database);
    const observations = [];
    for (let stored = 0; stored < eventCount / DAYS;) {
      const time = start + (day + (stored * DAYS) / eventCount) * DAY;
      const told = observe(workspace, time, stored === 0);
      observations.push(...told);
      // Each message also gets its accepted and processed events.
      stored += told.length + 2;
    }
    await project(database, observations);
  }
}

/** Adds so many messages of yesterday. */
export async function fillMore(database, workspace, count) {
  const observations = Array.from({ length: count }, () => observe(workspace, Date.now() - DAY));
  await project(database, observations.flat());
}

/** One message whose 5,000 recipients make 10,000 results, each with 15 KB of metadata. */
export async function fillHeavy(database, workspace) {
  const [first] = observe(workspace, Date.now() - DAY / 2, true);
  const message = { ...first.message, metadata: { note: 'x'.repeat(15_000) } };
  const copies = Array.from({ length: 5000 }, (_, index) => ({
    ...first,
    message,
    event: { ...first.event, id: deriveId('ev', 0, index), recipient: `${index}@example.org` },
  }));
  await project(database, copies);
}

function observe(workspace_id, time, isRare) {
  const serial = below(1e9);
  const email_id = deriveId('em', time, serial);
  const topic = TOPICS[below(TOPICS.length)];
  const domain = random() < 0.8 ? DOMAINS[below(DOMAINS.length)] : `firm${below(30)}.example`;
  const message = {
    accepted_at: iso(time),
    message_id_header: `${serial}@shop.example`,
    from: 'news@shop.example',
    subject: `Your ${isRare ? RARE.keyword : topic} ${below(100_000)} is ready`,
    category: random() < 0.5 ? 'marketing' : 'transactional',
    queue_ids: [serial.toString(16)],
    tags: [{ name: 'kind', value: topic }],
  };
  const recipient = isRare ? RARE.recipient : `user${below(ADDRESSES)}@${domain}`;
  const processed_at = iso(time + below(300));
  const told = (type, after, detail) => {
    const id = deriveId('ev', time + after, serial, type);
    const event = { id, type, occurred_at: iso(time + after), recipient, processed_at, detail };
    return { workspace_id, email_id, message, event };
  };

  const attempt = {
    sending_ip: '192.0.2.1',
    remote_host: `mx.${domain}`,
    remote_ip: '198.51.100.7',
  };
  const failure = (bounce_class, bounce_description) => ({
    ...attempt,
    bounce_class,
    bounce_description,
  });
  const delivery = (after) =>
    told('email.delivered', after, { ...attempt, response: '250 2.0.0 OK' });
  const [fate, wait] = [isRare ? 1 : random(), 300 + 10 ** (2 + 2.5 * random())];
  if (fate < 0.04) return [told('email.bounced', wait, failure(10, '550 5.1.1 No such user'))];
  if (fate < 0.12)
    return [
      told('email.deferred', wait, failure(70, '451 4.7.1 Try later')),
      delivery(wait + 600_000),
    ];
  if (fate < 0.4)
    return [delivery(wait), told('email.opened', wait + below(DAY / 4), { country: 'DE' })];
  return [delivery(wait)];
}

async function project(database, observations) {
  for (let start = 0; start < observations.length; start += BATCH) {
    const batch = observations
      .slice(start, start + BATCH)
      .map((value, index) => ({ value, record: { partition: 0, offset: start + index } }));
    await storeIn(database).project(batch);
  }
}

async function openPeriod(database) {
  await makePeriodsADayOlder(database);
  await storeIn(database).expire({ eventRetention: DAYS * DAY, statsRetention: 184 * DAY });
}
