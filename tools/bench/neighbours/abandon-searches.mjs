// A thread that sends searches in waves and hangs up on them. The probes' own thread must stay free.
import { get } from 'node:http';
import { parentPort, workerData } from 'node:worker_threads';

const { url, key, count, patience } = workerData;

function wave() {
  for (let sent = 0; sent < count; sent++) {
    const options = { agent: false, headers: { authorization: key } };
    const request = get(url, options, (response) => {
      if (response.statusCode >= 400 && response.statusCode !== 429 && response.statusCode < 500)
        throw new Error(`the search got ${response.statusCode}`);
      response.resume();
    }).on('error', () => {});
    setTimeout(() => request.destroy(), patience);
  }
}

wave();
setInterval(wave, 2 * patience);
parentPort.postMessage('started');
