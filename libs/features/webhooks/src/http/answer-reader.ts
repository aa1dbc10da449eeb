import type { IncomingHttpHeaders } from 'node:http';
import { StringDecoder } from 'node:string_decoder';
import type { Dispatcher } from 'undici';

const KEPT_BYTES = 1024;
/** Reading a modest body to its end is cheaper than a new connection. */
const READ_BYTES = 64 * 1024;
const NOTHING = Buffer.alloc(0);

/** As much of an answer as came, and why no more did. */
export interface Answer {
  status?: number;
  headers?: IncomingHttpHeaders;
  body: string;
  error?: Error;
}

/**
 * Follows one request and holds it to one time limit, from DNS to the last byte. The client's own
 * limits are each for one step, and a trickle of bytes renews them for ever.
 */
export class AnswerReader implements Dispatcher.DispatchHandler {
  readonly answer: Promise<Answer>;
  private settle!: (answer: Answer) => void;
  private readonly timer: NodeJS.Timeout;
  private controller?: Dispatcher.DispatchController;
  private head?: Pick<Answer, 'status' | 'headers'>;
  private kept = NOTHING;
  private bytesRead = 0;
  private hasEnded = false;

  constructor(timeout: number) {
    this.answer = new Promise((resolve) => (this.settle = resolve));
    this.timer = setTimeout(() => this.cutOff(`${this.stage} within ${timeout / 1000} s`), timeout);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.hasEnded) controller.abort(new Error('connected too late'));
  }

  onResponseStart(_: unknown, status: number, headers: IncomingHttpHeaders): void {
    if (status >= 200) this.head = { status, headers };
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    if (this.kept.length < KEPT_BYTES) {
      this.kept = Buffer.concat([this.kept, chunk.subarray(0, KEPT_BYTES - this.kept.length)]);
    }
    this.bytesRead += chunk.length;
    if (this.bytesRead > READ_BYTES) this.cutOff('the answer was cut off after 64 KB');
  }

  onResponseEnd(): void {
    this.end();
  }

  onResponseError(_: unknown, error: Error): void {
    this.end(error);
  }

  end(error?: Error): void {
    this.hasEnded = true;
    clearTimeout(this.timer);
    // The decoder holds back a character that the cut has split.
    const body = this.kept.length > 0 ? new StringDecoder().write(this.kept) : '';
    this.settle({ status: this.head?.status, headers: this.head?.headers, body, error });
  }

  private cutOff(reason: string): void {
    const error = new Error(reason);
    this.end(error);
    this.controller?.abort(error);
  }

  private get stage(): string {
    if (this.head) return 'the answer did not end';
    return this.controller ? 'no answer' : 'no connection';
  }
}
