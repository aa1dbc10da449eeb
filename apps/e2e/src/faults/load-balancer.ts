import { setTimeout as sleep } from 'node:timers/promises';
import type { Answer, ApiClient } from '@mailtrail/testing';

/** Less than a freeze lasts, so that a request which was given up on is carried out later all the same. */
const PATIENCE = 8000;

/** Calls the copies of the API in turn. */
export class LoadBalancer {
  /** Answers that no outage accounts for. */
  readonly mishaps: string[] = [];
  private turn = 0;

  constructor(private readonly apis: ApiClient[]) {}

  /** Gives nothing if the copy is down, frozen or unavailable, or if the request's key is still held. */
  async call(
    method: string,
    path: string,
    body?: unknown,
    headers?: Record<string, string>,
  ): Promise<Answer | undefined> {
    const api = this.apis[this.turn++ % this.apis.length] as ApiClient;
    const answer = await Promise.race([
      api.call(method, path, body, headers).catch(() => undefined),
      sleep(PATIENCE, undefined, { ref: false }),
    ]);
    if (!answer || answer.status === 503) return undefined;
    if (answer.status === 409 && JSON.stringify(answer.body).includes('is still running'))
      return undefined;
    // The look-ups for a backlog of webhooks can fill the workspace's queue of reads.
    if (answer.status === 429 && JSON.stringify(answer.body).includes('too_many_reads'))
      return undefined;
    if (answer.status < 300 || answer.status === 404) return answer;
    this.mishaps.push(`${method} ${path} answered ${answer.status} ${JSON.stringify(answer.body)}`);
    return undefined;
  }
}
