import { fateOfFailure, type Fate, type FileResult } from './file-result';
import { inRotationOrder } from './rotation-order';
import { findSame } from './same-content';

export function waitingResults(files: File[]): FileResult[] {
  return inRotationOrder(files).map((file) => ({ file, fate: { kind: 'waiting' } }));
}

/** Sends the waiting files one at a time, and goes on past any that fails. It gives all after each. */
export async function* sendEach(
  given: FileResult[],
  send: (file: File) => Promise<Fate>,
): AsyncGenerator<FileResult[]> {
  let results = given;
  for (const [index, { file, fate: present }] of given.entries()) {
    if (present.kind !== 'waiting') continue;
    const read = results.flatMap((other) => (other.fate.kind === 'read' ? other.file : []));
    const original = await findSame(file, read);
    const fate: Fate = original
      ? { kind: 'copy', of: original.name }
      : await send(file).catch(fateOfFailure);
    results = results.with(index, { file, fate });
    yield results;
  }
}
