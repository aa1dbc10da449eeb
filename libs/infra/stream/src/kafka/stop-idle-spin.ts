import { internal } from './wire/internals';

/** A request has 30 seconds, so a few more do no harm. */
const TIMEOUT_CHECK_INTERVAL = 2500;

interface RequestQueue {
  pending: unknown[];
  inflight: Map<number, { sentAt: number; requestTimeout: number; timeoutRequest(): void }>;
  requestTimeoutIntervalId?: NodeJS.Timeout;
  isConnected(): boolean;
  destroy(): void;
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
  scheduleRequestTimeoutCheck: (this: RequestQueue) => void;
}

let isApplied = false;

/**
 * Stops one timer that each idle kafkajs connection has, and slows another. This is done at run time,
 * since a patch to the package would not reach an installed Mailtrail.
 */
export function stopIdleSpin(): void {
  if (isApplied) return;
  isApplied = true;
  const { prototype } = internal('network/requestQueue') as { prototype: RequestQueue };

  // This one has no delay, and re-arms itself for ever. It only serves waiting requests, and
  // queueing one arms it anew.
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };

  // This one looks for overdue requests ten times a second.
  prototype.scheduleRequestTimeoutCheck = function () {
    this.destroy();
    this.requestTimeoutIntervalId = setInterval(() => {
      for (const request of this.inflight.values())
        if (request.sentAt + request.requestTimeout < Date.now()) request.timeoutRequest();
      if (!this.isConnected()) this.destroy();
    }, TIMEOUT_CHECK_INTERVAL);
  };
}
