/** What all input goes through, so that a fault can have it pause. */
export class Gate {
  private closed?: Promise<unknown>;
  private readonly passing = new Set<Promise<unknown>>();

  async pass(input: () => Promise<void>): Promise<void> {
    while (this.closed) await this.closed;
    const passing = input().finally(() => this.passing.delete(passing));
    this.passing.add(passing);
    await passing;
  }

  /** Does the work once the input in hand is acknowledged, and lets no more through until then. */
  whileClosed(work: () => Promise<void>): Promise<void> {
    const working = Promise.all(this.passing).then(work);
    this.closed = working.catch(() => undefined).then(() => (this.closed = undefined));
    return working;
  }
}
