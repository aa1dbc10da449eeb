/** Ends on a signal by way of `exit`, whose listeners stop the embedded PostgreSQL and tidy up. */
export function exitOnSignal(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(1));
}
