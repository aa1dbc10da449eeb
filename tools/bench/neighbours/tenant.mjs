import workspaces from '../../../dist/libs/features/workspaces/src/index.js';
import { READING } from '../log/postfix-log.mjs';
import { until } from '../rig/timing.mjs';

/** A new workspace of a deployment, and ways to call the API as it. */
export async function addTenant({ api, database }, name) {
  const { id: workspaceId } = await workspaces.Workspaces.on(database).create(name);
  const key = workspaces.generateApiKey();
  const scopes = [...workspaces.SCOPES];
  await workspaces.ApiKeys.on(database).add(key, { workspaceId, name, scopes });

  const json = async (route, options) => (await api.request(route, { key, ...options })).json();
  const post = (body) =>
    json(`/v1/ingest?${new URLSearchParams(READING)}`, { method: 'POST', body, duplex: 'half' });
  const settled = () => {
    let cursor;
    return until(async () => {
      ({ cursor } = await json(`/v1/ingest/progress${cursor ? `?cursor=${cursor}` : ''}`));
      return cursor === null;
    });
  };
  return { url: api.url, key, json, post, settled };
}

/** A line of Postfix's log, so many seconds into one day. */
export function logLine(seconds, daemon, text) {
  const time = new Date(Date.UTC(2026, 5, 10) + seconds * 1000).toISOString();
  return `${time} mx postfix/${daemon}[100]: ${text}\n`;
}

export function arrival(seconds, id) {
  return (
    logLine(seconds, 'smtpd', `${id}: client=app.shop.example[192.0.2.10]`) +
    logLine(seconds, 'cleanup', `${id}: message-id=<${id}@shop.example>`) +
    logLine(seconds, 'qmgr', `${id}: from=<news@shop.example>, size=2000, nrcpt=1 (queue active)`)
  );
}

export function attempt(seconds, id, address, result) {
  const route = 'relay=mx.example.com[192.0.2.1]:25, delay=1, delays=0/0/0/1';
  return logLine(seconds, 'smtp', `${id}: to=<${address}>, ${route}, ${result}`);
}
