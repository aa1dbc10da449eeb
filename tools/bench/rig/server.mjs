import postgres from '../../../dist/libs/infra/database/src/index.js';
import { MAILTRAIL, start } from './programs.mjs';
import { until } from './timing.mjs';

export const KEY = 'the-key-of-a-benchmark-run';
/** A folder in which each server leaves a CPU profile. */
const PROFILES = process.env.PROFILES;
/** As `npm start` and the image run it. */
const HEAP = '--max-semi-space-size=64';

/** Runs `up` or `serve`, and waits until it is ready. */
export async function startServer(scratch, args, env = {}, nodeFlags = []) {
  const port = await postgres.freePort();
  const name = args[0] === 'serve' ? args[1] : args[0];
  const profile = PROFILES
    ? ['--cpu-prof', `--cpu-prof-dir=${PROFILES}`, `--cpu-prof-name=${name}.cpuprofile`]
    : [];
  const child = start(
    scratch,
    process.execPath,
    [HEAP, ...nodeFlags, ...profile, MAILTRAIL, ...args, '--port', port],
    {
      stdio: ['ignore', 'ignore', 'inherit'],
      env: {
        MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
        MAILTRAIL_API_KEY: KEY,
        MAILTRAIL_LOG_LEVEL: 'warn',
        MAILTRAIL_SECRET_KEY: KEY + KEY,
        ...env,
      },
    },
  );

  const request = async (route, { key = KEY, headers, ...options } = {}) => {
    const response = await fetch(`http://127.0.0.1:${port}${route}`, {
      headers: { authorization: `Bearer ${key}`, ...headers },
      ...options,
    });
    if (!response.ok) throw new Error(`${route}: ${response.status} ${await response.text()}`);
    return response;
  };
  const call = async (method, route, body) => {
    const headers = body && { 'content-type': 'application/json' };
    const text = await (
      await request(route, { method, headers, body: JSON.stringify(body) })
    ).text();
    return text && JSON.parse(text);
  };

  await until(
    () => {
      if (child.exitCode !== null) throw new Error(`mailtrail ${args.join(' ')} did not start`);
      return request('/readyz').catch(() => false);
    },
    { every: 50 },
  );
  return { url: `http://127.0.0.1:${port}`, pid: child.pid, stop: child.stop, request, call };
}
