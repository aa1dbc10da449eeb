import { createRequire } from 'node:module';
import { stopIdleSpin } from './stop-idle-spin';

const RequestQueue = createRequire(__filename)('kafkajs/src/network/requestQueue');

test('a connection arms its timer only while a request is waiting', () => {
  stopIdleSpin();
  const queue = new RequestQueue({});

  queue.checkPendingRequests();
  expect(queue.throttleCheckTimeoutId).toBeNull();

  queue.pending.push({});
  queue.scheduleCheckPendingRequests();
  expect(queue.throttleCheckTimeoutId).not.toBeNull();
  queue.destroy();
});

test('a connection still ends an overdue request, and stops looking once it is closed', () => {
  jest.useFakeTimers();
  stopIdleSpin();
  let isConnected = true;
  const queue = new RequestQueue({ isConnected: () => isConnected });
  const request = { sentAt: Date.now(), requestTimeout: 30_000, timeoutRequest: jest.fn() };
  queue.inflight.set(1, request);
  queue.scheduleRequestTimeoutCheck();

  jest.advanceTimersByTime(30_000);
  expect(request.timeoutRequest).not.toHaveBeenCalled();
  isConnected = false;
  jest.advanceTimersByTime(3000);
  expect(request.timeoutRequest).toHaveBeenCalledTimes(1);
  expect(jest.getTimerCount()).toBe(0);
  jest.useRealTimers();
});
