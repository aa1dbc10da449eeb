// The baseline for webhooks: node bare-posts.mjs URL BODY COUNT CONNECTIONS
import { Pool } from 'undici';

const [url, body, count, connections] = process.argv.slice(2);
const pool = new Pool(url, { connections: Number(connections) });
const request = {
  path: '/',
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body,
};

let left = Number(count);
await Promise.all(
  Array.from({ length: Number(connections) }, async () => {
    while (left-- > 0) await (await pool.request(request)).body.dump();
  }),
);
await pool.close();
