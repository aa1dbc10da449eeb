import { Injectable } from '@nestjs/common';
import { Database, QueryTimeoutError, QueueFullError, TimedReads } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import type { RecordedRange } from '@mailtrail/history';
import { z } from 'zod';
import { countPassedOver } from '../queue/enqueue.sql';
import type { EndpointRow } from '../rules/endpoint';
import { STREAM_TYPES, typesOf } from '../rules/event-types';
import type { WebhookMessage } from '../rules/payload';
import type { Span } from './replays.sql';
import { RetainedEvents } from './retained-events';

/** The most events that are looked at, since a request waits for this. */
const MAX_COUNTED = 5000;
const FIRST_ID = '00000000-0000-0000-0000-000000000000';
const ALL_TIME: Span = { since: '1970-01-01T00:00:00.000Z', until: '9999-01-01T00:00:00.000Z' };

export const replayCountSchema = z.object({
  events: z.int().describe('How many events the replay sends.'),
  has_more: z
    .boolean()
    .describe(
      'The count stopped after 5,000 events or at its time limit, and the replay goes on through the others.',
    ),
  why_none: z
    .enum(['already_waiting', 'nothing_missed', 'other_times', 'other_types', 'no_events'])
    .nullable()
    .describe('Null unless it is certain that nothing is sent.'),
});

export type ReplayCount = z.output<typeof replayCountSchema>;

/** `asked` is the span that was given, and `covered` what `only_failed` leaves of it. */
export interface SpanQuestion {
  asked: Partial<Span>;
  covered: Span;
  only_failed: boolean;
}

/** Tells what a replay would send at this moment. */
@Injectable()
export class ReplayCounter {
  constructor(
    private readonly database: Database,
    private readonly retained: RetainedEvents,
    private readonly reads: TimedReads,
  ) {}

  /** All its reads share one time limit. */
  async countSpan(endpoint: EndpointRow, question: SpanQuestion): Promise<ReplayCount> {
    const { covered, only_failed } = question;
    const { limit } = this.reads;
    const deadline = new AbortController();
    const timer = setTimeout(() => {
      deadline.abort(new QueryTimeoutError(limit));
    }, limit);
    try {
      const range = { ...covered, types: typesOf(endpoint), limit: MAX_COUNTED + 1 };
      const found = await this.read(endpoint, range, deadline.signal);
      if (found.length > 0) return await this.count(endpoint, found, only_failed);
      const why_none = await this.whyNone(endpoint, question, deadline.signal).catch(unlessFault);
      return { events: 0, has_more: false, why_none };
    } finally {
      clearTimeout(timer);
    }
  }

  /** For a replay that goes ahead even if its events cannot be counted now. */
  async countSpanIfQuick(endpoint: EndpointRow, question: SpanQuestion): Promise<ReplayCount> {
    const count = await this.countSpan(endpoint, question).catch(unlessFault);
    return count ?? { events: 0, has_more: true, why_none: null };
  }

  private async whyNone(
    endpoint: EndpointRow,
    { asked, only_failed }: SpanQuestion,
    signal: AbortSignal,
  ): Promise<ReplayCount['why_none']> {
    const types = typesOf(endpoint);
    const { since = ALL_TIME.since, until = ALL_TIME.until } = asked;
    // Each lifts one more condition, so the first that finds an event names the cause.
    const trials = [
      ...(only_failed ? ([['nothing_missed', { since, until, types }]] as const) : []),
      ['other_times', { ...ALL_TIME, types }],
      ['other_types', { ...ALL_TIME, types: [...STREAM_TYPES[endpoint.stream]] }],
    ] satisfies (readonly [ReplayCount['why_none'], Span & { types: string[] }])[];
    for (const [why_none, range] of trials) {
      const [first] = await this.read(endpoint, { ...range, limit: 1 }, signal);
      if (first) return why_none;
    }
    return 'no_events';
  }

  async count(
    endpoint: EndpointRow,
    messages: WebhookMessage[],
    only_failed: boolean,
  ): Promise<ReplayCount> {
    const counted = messages.slice(0, MAX_COUNTED);
    const { waiting, acknowledged } = await countPassedOver(this.database, counted, {
      endpoint_id: endpoint.id,
      only_failed,
    });
    const events = counted.length - waiting - acknowledged;
    const has_more = messages.length > counted.length;
    const cause = waiting > 0 ? 'already_waiting' : 'nothing_missed';
    return { events, has_more, why_none: events > 0 || has_more ? null : cause };
  }

  private read(
    endpoint: EndpointRow,
    range: Omit<RecordedRange, 'after_id'>,
    signal: AbortSignal,
  ): Promise<WebhookMessage[]> {
    const workspaceId = idOf('ws', endpoint.workspace_id);
    // A count needs no look-up of the messages.
    const reader = { ...endpoint, include: [] };
    return this.retained.range(workspaceId, reader, { ...range, after_id: FIRST_ID }, signal);
  }
}

/** A read that was too slow, or got no turn, has no answer. */
function unlessFault(error: unknown): null {
  if (error instanceof QueryTimeoutError || error instanceof QueueFullError) return null;
  throw error;
}
