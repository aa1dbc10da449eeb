/** A request that is well formed, and that a limit or the endpoint's state rules out. */
export class EndpointConflict extends Error {
  override name = 'EndpointConflict';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** The workspace has no such endpoint, or no such event. */
export class Missing extends Error {
  override name = 'Missing';

  constructor(readonly what: 'webhook endpoint' | 'retained event') {
    super(`no such ${what}`);
  }
}
