import { PROVIDERS, SERVERS } from './carriers';
import { Dice } from './dice';
import type { Chunk, Log } from './feed';
import { Journey } from './journey';
import type { TrueMessage } from './ledger';

/** By how many chunks a carrier's log may be behind. */
const MAX_DELAY = 4;

interface Waiting {
  line: string;
  journey: number;
  message: TrueMessage;
}

/**
 * The logs of the carriers that journeys pass through. Each is in order, but falls behind the others
 * by chance, so a journey's legs come in any order, or at once.
 */
export class JourneyLogs {
  readonly logs: Log[];
  private readonly waiting = new Map<string, Waiting[]>();
  private readonly linesLeft = new Map<TrueMessage, number>();
  private readonly dice: Dice;
  private count = 0;
  private hasEnded = false;

  constructor(
    seed: number,
    private clock: number,
  ) {
    this.dice = new Dice(seed, 'journeys');
    this.logs = [...SERVERS, ...PROVIDERS].map(({ host }) =>
      this.logOf(host, new Dice(seed, `${host} delays`)),
    );
  }

  private logOf(host: string, dice: Dice): Log {
    const waiting: Waiting[] = [];
    this.waiting.set(host, waiting);
    let due = 0;
    return {
      host,
      next: (journeys) => {
        due += journeys;
        while (this.count < due && !this.hasEnded) this.begin();
        const last = due - journeys * dice.between(0, MAX_DELAY);
        const lines = waiting.findLastIndex(({ journey }) => journey <= last) + 1;
        // Often the last leg among them is left half told.
        return this.chunkOf(waiting.splice(0, lines - dice.between(0, 2)));
      },
      end: () => {
        this.hasEnded = true;
        return this.chunkOf(waiting.splice(0));
      },
    };
  }

  private begin(): void {
    const { message, lines, clock } = new Journey(++this.count, this.dice, this.clock);
    this.clock = clock;
    this.linesLeft.set(message, message.lines.length);
    for (const [host, own] of lines) {
      this.waiting.get(host)?.push(...own.map((line) => ({ line, journey: this.count, message })));
    }
  }

  private chunkOf(taken: Waiting[]): Chunk {
    const finished: TrueMessage[] = [];
    for (const { message } of taken) {
      const left = (this.linesLeft.get(message) ?? 0) - 1;
      this.linesLeft.set(message, left);
      if (left === 0) finished.push(message);
    }
    return { lines: taken.map(({ line }) => line), finished };
  }
}
