/** The workspace has no such thing. Another workspace's id gets this too, and so gives nothing away. */
export class NotFoundError extends Error {
  override name = 'NotFoundError';

  constructor(what: string) {
    super(`There is no such ${what}.`);
  }
}
