import type { Loss } from '../../gaps/gap';
import type { Mark } from './mark';

/** A group's place in a partition, as PostgreSQL has it. It is stored before it is committed. */
export interface StoredPosition {
  topicId: string;
  /** Every record before this offset has been handled, or is in a gap. */
  offset: number;
  /** The leader epoch of the record before it, if known. */
  epoch: number | null;
  /** Within one revision the offset only grows. A new one voids earlier commits and readers. */
  revision: number;
  /** Whether a copy of the first release may be committing, which stores nothing. */
  isShared: boolean;
}

export interface Committed {
  offset: number;
  mark?: Mark;
}

/** All that is known of one group in one partition. */
export interface Facts {
  topicId: string;
  earliest: number;
  latest: number;
  committed?: Committed;
  stored?: StoredPosition;
  /** Where the records of the stored epoch end now. */
  epochEnd?: number;
}

export interface Verdict {
  /** Where the group reads on. */
  next: number;
  /** What should be stored. */
  position: StoredPosition;
  isRestore: boolean;
  losses: Loss[];
}

/** Our own commit is ahead of the stored position only if the database has gone back in time. */
export function showsRestore(committed?: Committed, stored?: StoredPosition): boolean {
  if (!committed?.mark) return false;
  if (!stored || committed.mark.revision > stored.revision) return true;
  return committed.mark.revision === stored.revision && committed.offset > stored.offset;
}

/** A broker from before Kafka 2.8 gives only its cluster's id, and may be upgraded. */
export function isSameTopic(id: string, other: string): boolean {
  return id.startsWith(other) || other.startsWith(id);
}

/** In doubt it reads again, which is harmless, and reports a loss, which can be acknowledged. */
export function judgePosition(facts: Facts): Verdict {
  const { topicId, earliest, committed, stored } = facts;
  const isRestore = showsRestore(committed, stored);
  const { offset: reached, loss, isVoid = false } = stored ? goOn(facts, stored) : begin(facts);

  const losses = loss ? [loss] : [];
  if (reached < earliest)
    losses.push({ cause: isRestore ? 'restored' : 'expired', from: reached, to: earliest });
  const offset = Math.max(reached, earliest);
  const known = Math.max(stored?.revision ?? 0, committed?.mark?.revision ?? 0);
  const revision = known + Number(isRestore || isVoid);
  // A commit behind the position is an operator's wish, or was cut off by a crash.
  const isCommitValid = committed && (committed.mark?.revision ?? known) === revision;
  return {
    next: isCommitValid ? Math.max(earliest, Math.min(committed.offset, offset)) : offset,
    position: {
      topicId,
      offset,
      epoch: !isVoid && offset === stored?.offset ? stored.epoch : null,
      revision,
      isShared: !isVoid && (stored?.isShared ?? true),
    },
    isRestore,
    losses,
  };
}

interface Reached {
  offset: number;
  loss?: Loss;
  /** The stored offset, and every commit so far, names records that are no longer those. */
  isVoid?: boolean;
}

function begin({ earliest, latest, committed }: Facts): Reached {
  if (committed && !committed.mark) {
    if (committed.offset <= latest) return { offset: committed.offset };
    return { offset: earliest, loss: { cause: 'truncated', from: null, to: null }, isVoid: true };
  }
  if (earliest === 0) return { offset: 0 };
  // A backup that has no position does not tell how far the group had come.
  const loss: Loss = committed
    ? { cause: 'restored', from: null, to: earliest }
    : { cause: 'never_read', from: 0, to: earliest };
  return { offset: earliest, loss };
}

function goOn(facts: Facts, { topicId, offset, isShared }: StoredPosition): Reached {
  const { earliest, latest, committed, epochEnd = Infinity } = facts;
  if (!isSameTopic(topicId, facts.topicId))
    return { offset: 0, loss: { cause: 'replaced', from: offset, to: null }, isVoid: true };

  if (epochEnd < offset || latest < offset) {
    // New records may have taken the place of the lost ones. Only the epoch tells from where on.
    const cut = epochEnd < offset ? epochEnd : null;
    const loss: Loss = { cause: 'truncated', from: cut, to: null };
    return { offset: cut ?? earliest, loss, isVoid: true };
  }

  if (!committed || committed.mark || committed.offset <= offset || committed.offset > latest)
    return { offset };
  const skipped: Loss = { cause: 'skipped', from: offset, to: committed.offset };
  return { offset: committed.offset, loss: isShared ? undefined : skipped };
}
