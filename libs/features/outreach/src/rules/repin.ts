export interface Peer {
  id: string;
  isSpare: boolean;
  health: number;
  /** How many recipients are pinned to it. */
  pinned: number;
}

export interface Repinning<Mailbox> {
  /** The spare that enters service. */
  replacement?: Mailbox;
  /** Each recipient's new mailbox, in the order given. Null if none is left. */
  pins: (string | null)[];
}

/** A spare takes over all of a dead mailbox's recipients. With none, they even out the pool. */
export function repin<Mailbox extends Peer>(
  recipients: readonly unknown[],
  survivors: Mailbox[],
): Repinning<Mailbox> {
  const byHealth = survivors.toSorted((a, b) => b.health - a.health);
  const replacement = byHealth.find(({ isSpare }) => isSpare);
  const heirs = (replacement ? [replacement] : byHealth).map(({ id, pinned }) => ({ id, pinned }));
  const pins = recipients.map(() => {
    if (heirs.length === 0) return null;
    const lightest = heirs.reduce((best, heir) => (heir.pinned < best.pinned ? heir : best));
    lightest.pinned++;
    return lightest.id;
  });
  return { replacement, pins };
}
