const SLICE_BYTES = 4 * 1024 * 1024;

/** The first of the others that has the file's bytes. One that can no longer be read has not. */
export async function findSame(file: File, others: File[]): Promise<File | undefined> {
  for (const other of others) {
    if (other.size === file.size && (await isSame(file, other).catch(() => false))) return other;
  }
  return undefined;
}

async function isSame(a: File, b: File): Promise<boolean> {
  for (let at = 0; at < a.size; at += SLICE_BYTES) {
    const [ours, theirs] = await Promise.all([sliceOf(a, at), sliceOf(b, at)]);
    if (ours.some((byte, index) => byte !== theirs[index])) return false;
  }
  return true;
}

async function sliceOf(file: File, at: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(at, at + SLICE_BYTES).arrayBuffer());
}
