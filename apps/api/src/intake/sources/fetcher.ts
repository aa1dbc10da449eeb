import { Injectable } from '@nestjs/common';
import { request } from 'undici';

const TIMEOUT = 5000;
const MAX_BYTES = 64 * 1024;

export interface Fetched {
  status: number;
  text: string;
}

/** The sources' one way out to the network. It follows no redirect. */
@Injectable()
export class Fetcher {
  async get(url: URL): Promise<Fetched> {
    const { statusCode, body } = await request(url, { signal: AbortSignal.timeout(TIMEOUT) });
    let text = '';
    for await (const chunk of body) {
      text += String(chunk);
      if (text.length > MAX_BYTES) break;
    }
    return { status: statusCode, text };
  }
}
