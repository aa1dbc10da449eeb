import type { ClassifyReply } from '@mailtrail/bounces';
import type { Observation } from '@mailtrail/events';
import type { Labeller } from './labels/labeller';
import type { ReceivedReport } from './linking/received-report';
import type { Proof } from './proof/proof';
import type { TimeContext } from './syslog/resolve-stamp';
import type { WorkingState } from './working-state';

/** Consecutive lines that are read under the same options. */
export interface Chunk extends TimeContext {
  lines: string[];
  /** Also make events of recipients that were refused before any message was queued. */
  includeRefused?: boolean;
  /** The log goes on in another chunk. */
  hasMore?: boolean;
}

export interface ReadContext {
  workspaceId: string;
  state: WorkingState;
  classify: ClassifyReply;
  labeller: Labeller;
}

/** What came of a chunk or a mail. Each line or mail is used, ignored or not understood. */
export interface Reading {
  observations: Observation[];
  used: number;
  ignored: number;
  notUnderstood: string[];
  /** Why each of those was not. */
  causes: string[];
  /** How many of the ignored lines are other programs'. */
  foreign: number;
  /** How many of the lines tell of a refusal before the queue. */
  refused: number;
  /** Only of a server that logs the reports it receives. Those are counted once they are linked. */
  reports?: LoggedReport[];
}

/** What became of a piece's lines, or of its mail. */
export interface PieceReading extends Omit<Reading, 'observations' | 'reports'> {
  /** How many observations it gave. */
  observed: number;
}

export interface LoggedReport {
  line: string;
  received: ReceivedReport;
  /** How many of the reading's observations came before it. */
  position: number;
}

export function emptyReading(): Reading {
  return {
    observations: [],
    used: 0,
    ignored: 0,
    foreign: 0,
    notUnderstood: [],
    causes: [],
    refused: 0,
  };
}

export function refuseLine(reading: Reading, line: string, cause: string): void {
  reading.notUnderstood.push(line);
  reading.causes.push(cause);
}

/** A format of log. */
export interface Format {
  /** How a call to an intake URL proves where it comes from, if not by basic auth. */
  proof?: Proof;
  /** The answer that makes the caller of an intake URL try again, if 503 does not. */
  outageStatus?: 429;
  /** Whether a line could come from a file of this format. */
  recognises(line: string): boolean;
  /** The server that wrote a line. One server's lines must be read in order, by one reader. */
  hostOf(line: string): string | undefined;
  /** Reads chunks in order, and answers for each. */
  read(chunks: Chunk[], context: ReadContext): Promise<Reading[]>;
}
