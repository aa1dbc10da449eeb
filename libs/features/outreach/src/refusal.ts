/** The workspace has no such thing. */
export class NoSuch extends Error {
  override name = 'NoSuch';

  constructor(readonly what: 'identity' | 'mailbox' | 'conversation' | 'recipient') {
    super(`no such ${what}`);
  }
}

/** A request that is well formed, and that a limit or the identity's state rules out. */
export class IdentityConflict extends Error {
  override name = 'IdentityConflict';
}
