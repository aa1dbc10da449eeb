import { inRotationOrder } from './rotation-order';

export interface FileResult {
  name: string;
  records: number;
  /** Why it could not be read, if so. */
  fault?: string;
}

/** Sends one file at a time, and goes on past any that fails. `send` gives the number of records. */
export async function sendEach(
  files: File[],
  send: (file: File) => Promise<number>,
): Promise<FileResult[]> {
  const results: FileResult[] = [];
  for (const file of inRotationOrder(files)) {
    try {
      results.push({ name: file.name, records: await send(file) });
    } catch (error) {
      results.push({ name: file.name, records: 0, fault: (error as Error).message });
    }
  }
  return results;
}
