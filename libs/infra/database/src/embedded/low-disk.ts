import fs from 'node:fs';

/** PostgreSQL takes 16 MB at a time for its log, and stops when it cannot. */
const LITTLE = 100e6;

/** Says so, if the disk that holds this folder is nearly full. */
export function lowDisk(folder: string): string | undefined {
  const { bavail, bsize } = fs.statfsSync(folder);
  const free = bavail * bsize;
  if (free >= LITTLE) return undefined;
  return `the disk of ${folder} has only ${Math.floor(free / 1e6)} MB free`;
}
