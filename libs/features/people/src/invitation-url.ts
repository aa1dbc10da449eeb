/** A browser sends no fragment to a server, so the token stays out of access logs. */
export function invitationUrl(base: string, token: string): string {
  return `${base}/join#invitation=${token}`;
}
