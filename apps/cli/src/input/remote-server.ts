import type { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import type { Erasure } from '@mailtrail/erasures';
import { InputError, messageOf, OutageError } from '@mailtrail/events';
import type { IngestStatus, RawInput } from '@mailtrail/intake';
import type { LineTally } from '@mailtrail/sources';
import type { ImportReport, Policy } from '@mailtrail/suppressions';
import { request } from 'undici';
import { warn } from '../output';
import { waitOut } from '../wait-out';
import type { PieceReceiver } from './send-pieces';

const OUTAGES = [429, 502, 503, 504];

interface Reply {
  status: number;
  text: string;
}

interface Answer {
  id?: string;
  has_webhooks?: boolean;
  position?: number;
  data?: { host: string }[];
  error?: { code: string; message: string };
}

/** A running Mailtrail, reached through its API. */
export class RemoteServer implements PieceReceiver {
  /** That of the key. */
  workspaceId = '';
  hasWebhooks = false;

  private constructor(
    private readonly url: string,
    private readonly key: string,
  ) {}

  /** A server that was never there is a mistake, unless the caller is one that starts at boot. */
  static async connect(url: string, key: string, { waits = false } = {}): Promise<RemoteServer> {
    const server = new RemoteServer(url.replace(/\/+$/, ''), key);
    try {
      const ask = (): Promise<Answer> => server.call('/v1/workspace');
      const workspace = await (waits ? waitOut(ask, warn) : ask());
      server.workspaceId = workspace.id ?? '';
      server.hasWebhooks = workspace.has_webhooks ?? false;
    } catch (error) {
      if (!(error instanceof OutageError)) throw error;
      throw new InputError(
        `cannot reach ${url} (${messageOf(error.cause)}); start it with "mailtrail up", or give --url`,
      );
    }
    return server;
  }

  /** None, if the key may not read them or the server is older than they are. */
  async relays(): Promise<string[]> {
    const { status, text } = await this.exchange('/v1/relays?limit=100');
    return status === 200 ? (parseAnswer(text)?.data ?? []).map(({ host }) => host) : [];
  }

  async accept(piece: RawInput): Promise<void> {
    const query = new URLSearchParams({
      format: piece.format,
      reference_time: new Date(piece.reference).toISOString(),
    });
    if (piece.isBackfill) query.set('backfill', 'true');
    if (piece.format !== 'mail') {
      query.set('timezone', piece.timezone);
      if (piece.year) query.set('year', String(piece.year));
      if (piece.hasMore) query.set('has_more', 'true');
      if (piece.includeRefused) query.set('include_refused', 'true');
    }
    const body = piece.format === 'mail' ? piece.mail : piece.lines.join('\n');
    await this.call(`/v1/ingest?${query.toString()}`, gzipSync(body, { level: 1 }));
  }

  async progress(cursor?: string): Promise<IngestStatus> {
    return (await this.call(
      `/v1/ingest/progress${cursor ? `?cursor=${cursor}` : ''}`,
    )) as IngestStatus;
  }

  async lines(): Promise<LineTally | undefined> {
    const { status, text } = await this.exchange('/v1/ingest/lines');
    if (OUTAGES.includes(status)) throw new OutageError(this.url, `status ${status}`);
    return status === 200 ? (parseAnswer(text) as LineTally | undefined) : undefined;
  }

  /** Where a follower stands, after the move if one is given. Nothing, if the server keeps no such thing. */
  async followerPosition(
    id: string,
    move?: { from: number; to: number },
  ): Promise<number | undefined> {
    const path = `/v1/ingest/followers/${id}`;
    const reply = await (move
      ? this.exchange(path, JSON.stringify(move), 'PUT')
      : this.exchange(path));
    // A proxy may let through only the calls that the first release made.
    const isKeptOut = [403, 405].includes(reply.status) && !parseAnswer(reply.text)?.error?.code;
    return reply.status === 404 || isKeptOut ? undefined : this.answerIn(reply).position;
  }

  async erase(email: string): Promise<Erasure> {
    return (await this.call('/v1/erasures', JSON.stringify({ email }))) as Erasure;
  }

  async erasure(id: string): Promise<Erasure> {
    return (await this.call(`/v1/erasures/${id}`)) as Erasure;
  }

  async importSuppressions(
    list: Readable,
    { reason, column, dryRun }: { reason?: string; column?: string; dryRun?: boolean },
  ): Promise<ImportReport> {
    const query = new URLSearchParams({
      dry_run: String(dryRun === true),
      ...(reason && { reason }),
      ...(column && { column }),
    });
    return (await this.call(
      `/v1/email/suppressions/import?${query.toString()}`,
      list,
    )) as ImportReport;
  }

  /** Sets it first, if one is given. */
  async suppressionPolicy(policy?: Policy): Promise<Policy> {
    const path = '/v1/email/suppressions/policy';
    const reply = await this.exchange(path, JSON.stringify(policy), policy ? 'PUT' : 'GET');
    return this.answerIn(reply) as Policy;
  }

  /** A body that is text is JSON. */
  private async call(path: string, body?: Buffer | Readable | string): Promise<Answer> {
    return this.answerIn(await this.exchange(path, body));
  }

  private answerIn({ status, text }: Reply): Answer {
    const answer = parseAnswer(text);
    const cause = answer?.error?.message ?? `status ${status}`;
    if (OUTAGES.includes(status)) throw new OutageError(this.url, cause);
    if (status === 401)
      throw new InputError(`${this.url} refused the key; check MAILTRAIL_API_KEY`);
    if (!answer)
      throw new InputError(`${this.url} does not answer as Mailtrail does (${cause}); check --url`);
    // A stretch of rubbish in a good file costs only itself.
    if (answer.error?.code === 'unrecognised_input')
      warn(`part of the input was not sent: ${cause}`);
    else if (status >= 300) throw new InputError(`${this.url} answered: ${cause}`);
    return answer;
  }

  private async exchange(
    path: string,
    body?: Buffer | Readable | string,
    method = body ? 'POST' : 'GET',
  ): Promise<Reply> {
    try {
      const response = await request(this.url + path, {
        method,
        headers: {
          authorization: `Bearer ${this.key}`,
          ...(typeof body === 'string' && { 'content-type': 'application/json' }),
        },
        body,
      });
      return { status: response.statusCode, text: await response.body.text() };
    } catch (error) {
      throw new OutageError(this.url, error);
    }
  }
}

function parseAnswer(text: string): Answer | undefined {
  try {
    return (JSON.parse(text) as Answer | null) ?? undefined;
  } catch {
    return undefined;
  }
}
