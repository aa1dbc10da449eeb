/** A request that is well formed, and that a limit or the state of what it names rules out. */
export class ConflictError extends Error {
  override name = 'ConflictError';

  constructor(
    message: string,
    /** The cause, for programs. */
    readonly code = 'conflict',
  ) {
    super(message);
  }
}
