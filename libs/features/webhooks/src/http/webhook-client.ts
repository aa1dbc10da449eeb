import type { SecretBox } from '@mailtrail/database';
import { storableText } from '@mailtrail/events';
import type { AddressGuard } from '@mailtrail/net';
import { Agent } from 'undici';
import type { Target } from '../endpoints/targets.sql';
import { explainError, explainStatus } from '../rules/explain';
import type { PostResult } from '../rules/post-result';
import { parseRetryAfter } from '../rules/retry-after';
import { signerFor, type Signer } from '../rules/signature';
import { AnswerReader } from './answer-reader';

/** Node gives up on each of a host's addresses but the last after 250 ms, too soon for a far one. */
const PER_ADDRESS = 2000;

export type Destination = Readonly<Pick<Target, 'id' | 'url' | 'sealed_secrets'>>;

interface Route {
  origin: string;
  path: string;
  sign: Signer;
}

/** Makes signed requests over kept-alive connections. */
export class WebhookClient {
  private readonly agent: Agent;
  /** A changed endpoint comes as a new object, so a route is never out of date. */
  private readonly routes = new WeakMap<Destination, Route>();

  constructor(
    private readonly box: SecretBox,
    private readonly guard: AddressGuard,
    private readonly timeout: number,
  ) {
    this.agent = new Agent({
      connect: { lookup: guard.lookup, timeout, autoSelectFamilyAttemptTimeout: PER_ADDRESS },
      keepAliveMaxTimeout: 60_000,
    });
  }

  /** Never rejects, and never takes longer than the timeout, whatever the other side does. */
  async send(to: Destination, message: { id: string; body: string }): Promise<PostResult> {
    const started = performance.now();
    const reader = new AnswerReader(this.timeout);
    try {
      const { origin, path, sign } = this.routeTo(to);
      const headers = {
        'content-type': 'application/json',
        'user-agent': 'Mailtrail',
        ...sign(message, new Date()),
      };
      this.agent.dispatch({ method: 'POST', origin, path, headers, body: message.body }, reader);
    } catch (error) {
      reader.end(error as Error);
    }

    const { status, headers, body, error } = await reader.answer;
    // The status is the receiver's word. What becomes of the body after it changes nothing.
    const isDelivered = status !== undefined && status >= 200 && status < 300;
    const problems = [
      ...(status === undefined || isDelivered ? [] : [explainStatus(status)]),
      ...(error ? [explainError(error)] : []),
    ];
    return {
      status: isDelivered ? 'delivered' : 'failed',
      response_status_code: status ?? null,
      response_body: storableText(body, body.length) || null,
      response_duration_ms: Math.round(performance.now() - started),
      error: storableText(problems.join('; '), 500) || null,
      retryAfter: parseRetryAfter(headers?.['retry-after'], Date.now()),
    };
  }

  /** Breaks off the requests that are still open. */
  close(): Promise<void> {
    return this.agent.destroy();
  }

  /** Checking the address and unsealing the secrets take as long as a request does. */
  private routeTo(to: Destination): Route {
    let route = this.routes.get(to);
    if (!route) {
      const { origin, hostname, pathname, search } = new URL(to.url);
      this.guard.checkLiteral(hostname);
      const secrets = to.sealed_secrets.map((sealed) => this.box.unseal(sealed, to.id));
      this.routes.set(to, (route = { origin, path: pathname + search, sign: signerFor(secrets) }));
    }
    return route;
  }
}
