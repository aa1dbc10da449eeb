import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { InputError, messageOf } from '@mailtrail/events';
import type { Bytes } from '@mailtrail/io';
import { Logger, SETTINGS, within } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Policy } from './policy';
import { readRequests } from './read-requests';

/** Each smtpd process keeps one, and Postfix runs 100 of them by default. */
const MAX_CONNECTIONS = 2000;
/** Longer than Postfix keeps an idle connection, so that it is the one to hang up. */
const IDLE_LIMIT = 600_000;

/** Listens for Postfix's `check_policy_service`, if a port is set. */
@Injectable()
export class PolicyServer implements OnModuleInit, OnModuleDestroy {
  private readonly server = createServer(
    { noDelay: true, allowHalfOpen: true },
    (socket) => void this.serve(socket),
  );
  /** With the answer that each is waiting for, or had last. */
  private readonly connections = new Map<Socket, Promise<unknown> | undefined>();

  constructor(
    private readonly policy: Policy,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.server.maxConnections = MAX_CONNECTIONS;
  }

  async onModuleInit(): Promise<void> {
    const { policyHost: host, policyPort: port } = this.settings;
    if (port === undefined) return;
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      throw new InputError(
        `the policy service cannot listen (${messageOf(error)}); check MAILTRAIL_POLICY_HOST and MAILTRAIL_POLICY_PORT`,
      );
    }
    this.server.on('error', (error) => this.logger.warn(`policy service: ${messageOf(error)}`));
    this.logger.info({ host, port }, 'the policy service is listening');
  }

  /** A question in hand is answered first, since its event may be published already. */
  async onModuleDestroy(): Promise<void> {
    // The lookup and the event each get the timeout. A client that does not read gets no longer.
    const longest = 2 * this.settings.policyTimeout + 100;
    this.server.close();
    await Promise.all(
      [...this.connections].map(async ([socket, answer]) => {
        if (answer) await within(longest, answer);
        socket.destroy();
      }),
    );
  }

  /** One question at a time, and the next only once the answer has left, so nothing piles up. */
  private async serve(socket: Socket): Promise<void> {
    const { remoteAddress } = socket;
    this.connections.set(socket, undefined);
    socket.setTimeout(IDLE_LIMIT, () => socket.destroy());
    try {
      for await (const request of readRequests(socket as Bytes)) {
        if (!this.server.listening) break;
        const answered = this.policy
          .actionFor(request)
          .then((action) => new Promise((sent) => socket.write(`action=${action}\n\n`, sent)));
        this.connections.set(socket, answered);
        await answered;
      }
    } catch (error) {
      // Anything else is a connection that broke, and Postfix will make another.
      if (error instanceof InputError) {
        this.logger.warn(
          `the policy service hung up on ${remoteAddress ?? 'a client'}: ${error.message}`,
        );
      }
    } finally {
      this.connections.delete(socket);
      socket.destroy();
    }
  }
}
