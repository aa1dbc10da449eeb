/** Why a consumer group did not get some records, as a sentence for an operator. */
export const GAP_CAUSES = {
  expired: 'Kafka deleted records before the group had read them.',
  never_read: 'Kafka had deleted records before the group first read the partition.',
  restored: 'The database was restored, and Kafka no longer has all that came after the backup.',
  replaced: 'The topic was deleted, or its broker came back empty. What was unread is gone.',
  truncated: 'Kafka lost the end of the partition, and with it any records that were unread.',
  skipped: "The group's offset was moved forward from outside.",
} as const;

export type GapCause = keyof typeof GAP_CAUSES;

/** Offsets of one partition that a group has not read, and will not. What is unknown is null. */
export interface Loss {
  cause: GapCause;
  from: number | null;
  /** The first offset after it. */
  to: number | null;
}
