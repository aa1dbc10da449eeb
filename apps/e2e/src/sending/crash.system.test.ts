import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  removeFolder,
  startMailtrail,
  temporaryFolder,
  TestRelay,
} from '@mailtrail/testing';
import { reaches, send, someone, storiesOf } from '../support/sending';

const KEY = 'a-key-for-the-send-crash-test';
const folder = temporaryFolder();

let relay, server;
afterAll(async () => {
  await server?.stop();
  await relay?.stop();
  removeFolder(folder);
});

test('kill -9 loses no mail, and repeats only what was unanswered, under its Message-ID', async () => {
  relay = await TestRelay.start();
  const port = await freePort();
  const api = new ApiClient(`http://127.0.0.1:${port}`, KEY);
  const start = () => {
    server = startMailtrail(['up'], {
      MAILTRAIL_API_KEY: KEY,
      MAILTRAIL_DATA_DIR: folder,
      MAILTRAIL_PORT: String(port),
      MAILTRAIL_SMTP_URL: relay.url,
      MAILTRAIL_SMTP_CONNECTIONS: '2',
    });
    return api.ready();
  };
  await start();
  const to = Array.from({ length: 12 }, someone);
  relay.beforeAnswer = () =>
    relay.received.length > 4 ? new Promise(() => {}) : Promise.resolve();
  const id = await send(api, { to });
  await eventually(() => expect(relay.received).toHaveLength(6));

  await server.stop('SIGKILL');
  relay.beforeAnswer = () => Promise.resolve();
  await start();

  await reaches(api, id, 'delivered');
  expect(relay.received).toHaveLength(to.length + 2);
  expect(new Set(relay.received.map(({ messageId }) => messageId)).size).toBe(1);
  expect(await storiesOf(api, id)).toEqual(
    Object.fromEntries(to.map((address) => [address, ['accepted', 'processed', 'delivered']])),
  );
});
