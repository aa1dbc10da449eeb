import { internal } from './wire/internals';

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

let isApplied = false;

/**
 * An idle kafkajs connection re-arms a zero-delay timer for ever, which costs about 6% of a core.
 * The timer only serves waiting requests, and queueing one arms it anew. Mending it here reaches
 * installed copies too.
 */
export function stopIdleSpin(): void {
  if (isApplied) return;
  isApplied = true;
  const { prototype } = internal('network/requestQueue') as {
    prototype: RequestQueue;
  };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}
