import { hash } from 'node:crypto';
import os from 'node:os';
import path from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@mailtrail/events';
import { readPieces, type Piece, type PieceOptions } from '@mailtrail/sources';
import { cannotRead, listFiles } from '../input/list-files';
import { warningOfOldInput } from '../input/old-input-warning';
import type { RemoteServer } from '../input/remote-server';
import { print, warn } from '../output';
import { waitOut } from '../wait-out';
import { Follower, Unreadable } from './follower';
import { FileMarks } from './marks';
import { Receipts, ServerWentBack } from './receipts';
import { wholeLines } from './whole-lines';

const LOOK_INTERVAL = 500;
const LOOKS_PER_CHECK = 4;

export interface FollowOptions extends Pick<
  PieceOptions,
  'format' | 'timezone' | 'includeRefused'
> {
  stateFile?: string;
}

/** Sends logs as they grow, until the process is ended or standard input ends. */
export async function follow(
  paths: string[],
  server: RemoteServer,
  { stateFile, ...options }: FollowOptions,
): Promise<void> {
  const check = server.hasWebhooks ? warningOfOldInput() : undefined;
  const read = async (lines: Buffer, reference: number, hasMore = false): Promise<Piece[]> => {
    const pieces = await piecesOf(lines, { ...options, reference, hasMore });
    for (const piece of pieces) await check?.(piece);
    return pieces;
  };
  const post = async (pieces: Piece[]): Promise<void> => {
    for (const piece of pieces) await server.accept(piece);
  };
  if (paths.includes('-')) {
    return followInput(async (lines, reference) => {
      const pieces = await read(lines, reference);
      await waitOut(() => post(pieces), warn);
    });
  }

  const pipe = listFiles(paths).find(({ isPlainFile }) => !isPlainFile);
  if (pipe)
    throw new InputError(`${pipe.path} is not a file; give a pipe as standard input, with -`);

  const marks = new FileMarks(stateFile ?? defaultStateFile(paths, server.workspaceId));
  const receipts = new Receipts(server, marks);
  const follower = new Follower({
    paths,
    marks,
    warn,
    async send(...block) {
      const pieces = await read(...block);
      await waitOut(() => receipts.around(() => post(pieces)), warn);
    },
  });

  await look(follower, receipts);
  await print([`Following ${paths.join(', ')}`]);
  for (let round = 1; ; round++) {
    await sleep(LOOK_INTERVAL);
    await look(follower, round % LOOKS_PER_CHECK === 0 ? receipts : undefined);
  }
}

/** With `receipts`, it first asks the server, so that a restore shows while the logs are still. */
async function look(follower: Follower, receipts?: Receipts): Promise<void> {
  try {
    if (receipts) await waitOut(() => receipts.check(), warn);
    await follower.look();
  } catch (error) {
    if (!(error instanceof ServerWentBack)) throw error;
    const lost = error.position ? `after ${new Date(error.position).toISOString()}` : 'so far';
    warn(
      `the server has lost what was sent ${lost}, as in a restore; sending it again from the logs that are still here`,
    );
    follower.goBack(error.position);
    await look(follower);
  }
}

async function followInput(
  send: (lines: Buffer, reference: number) => Promise<void>,
): Promise<void> {
  for await (const { text } of wholeLines(process.stdin)) {
    await send(text, Date.now()).catch((error: unknown) => {
      if (!(error instanceof Unreadable)) throw error;
      warn(`${cannotRead('-', error.cause).message}; skipped`);
    });
  }
}

async function piecesOf(lines: Buffer, options: PieceOptions): Promise<Piece[]> {
  const pieces: Piece[] = [];
  try {
    for await (const piece of readPieces(Readable.from([lines]), options)) pieces.push(piece);
  } catch (error) {
    throw new Unreadable(error);
  }
  return pieces;
}

/** Another workspace, or a server that was set up anew, has none of what was sent. */
function defaultStateFile(paths: string[], workspaceId: string): string {
  const home = process.env.XDG_STATE_HOME ?? path.join(os.homedir(), '.local/state');
  const key = JSON.stringify([workspaceId, paths.map((each) => path.resolve(each)).sort()]);
  return path.join(home, 'mailtrail', `follow-${hash('sha256', key).slice(0, 16)}.json`);
}
