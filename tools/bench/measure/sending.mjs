// Sends, from the first request to the last mail at a relay that keeps nothing.
import { once } from 'node:events';
import { SMTPServer } from 'smtp-server';
import { startEmbedded } from '../rig/deployment.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median, secondsFor } from '../rig/timing.mjs';

const MESSAGES = 10_000;
const BATCH = 100;
const PARAGRAPH = `<p>${'Some words. '.repeat(80)}<a href="https://shop.example/item">More</a></p>\n`;

export function measure() {
  heading('Sending: messages of 10 KB with ten links');
  return inScratch(async (scratch) => {
    const relay = await startRelay(scratch);
    const { api } = await startEmbedded(scratch, { MAILTRAIL_SMTP_URL: relay.url });
    const secondsToRelay = (count) =>
      secondsFor(() => Promise.all([relay.receive(count), send(api, count)]));

    const waits = [];
    for (let count = 0; count < 101; count++) waits.push(await secondsToRelay(1));
    figure('one alone, from request to relay', 1000 * median(waits), 'ms');
    figure(`in batches of ${BATCH}`, MESSAGES / (await secondsToRelay(MESSAGES)), 'a second');
  });
}

async function startRelay(scratch) {
  let onMail;
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    logger: false,
    closeTimeout: 1,
    onData: (stream, _session, done) => stream.resume().on('end', () => (done(), onMail())),
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  scratch.defer(() => server.close());
  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    receive: (count) => new Promise((resolve) => (onMail = () => --count === 0 && resolve())),
  };
}

async function send(api, count) {
  for (let sent = 0; sent < count; sent += BATCH) {
    const messages = Array.from({ length: Math.min(BATCH, count - sent) }, (_, index) => ({
      from: 'news@shop.example',
      to: [`reader${sent + index}@example.com`],
      subject: 'News',
      html: PARAGRAPH.repeat(10),
    }));
    await api.call('POST', '/v1/email/batches', { messages });
  }
}
