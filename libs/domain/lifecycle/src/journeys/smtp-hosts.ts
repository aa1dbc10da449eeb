import { remembering } from '@mailtrail/events';

/** The hosts at which each provider takes its customers' mail. PostgreSQL reads these patterns too. */
const SMTP_HOSTS = {
  ses: String.raw`email-smtp(-fips)?\.[a-z0-9-]+\.(amazonaws\.com(\.cn)?|api\.aws)`,
  sendgrid: String.raw`smtp\.(eu\.)?sendgrid\.net`,
  mailgun: String.raw`smtp\.(eu\.)?mailgun\.org`,
  postmark: String.raw`smtp(-broadcasts)?\.postmarkapp\.com`,
  sparkpost: String.raw`smtp\.(eu\.)?sparkpostmail\.com`,
};

const whole = (pattern: string): string => String.raw`^(${pattern})\.?$`;

/** To be matched without regard to case. */
export const ANY_SMTP_HOST = whole(Object.values(SMTP_HOSTS).join('|'));

const PATTERNS = Object.entries(SMTP_HOSTS).map(
  ([provider, pattern]) => [provider, new RegExp(whole(pattern), 'i')] as const,
);

/** The provider whose SMTP host this is, by the name of its format. */
export const providerAt = remembering(
  (host): string | null => PATTERNS.find(([, pattern]) => pattern.test(host))?.[0] ?? null,
);
