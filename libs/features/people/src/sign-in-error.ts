/** Somebody has not proved who they are, or is nobody here. */
export class SignInError extends Error {
  override name = 'SignInError';

  constructor(
    /** The cause, for programs. */
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
