/** What goes with each of our commits. An operator's commit has none, nor has the first release's. */
export interface Mark {
  /** That of the stored position. */
  revision: number;
  /** When the latest restore was noticed that the database knew of, or 0. */
  restoredAt: number;
}

export function writeMark({ revision, restoredAt }: Mark): string {
  return `mailtrail:${revision}:${restoredAt}`;
}

export function readMark(metadata: string): Mark | undefined {
  const match = /^mailtrail:(\d+):(\d+)$/.exec(metadata);
  return match ? { revision: Number(match[1]), restoredAt: Number(match[2]) } : undefined;
}
