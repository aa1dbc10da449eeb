import type { SourceView } from '../api/types';

export type Format = SourceView['format'];

export const FORMATS: Record<Format, string> = {
  ses: 'Amazon SES',
  mailgun: 'Mailgun',
  postmark: 'Postmark',
  sendgrid: 'SendGrid',
  sparkpost: 'SparkPost',
  mailtrail: "Mailtrail's JSON events",
  postfix: 'Postfix log',
  exim: 'Exim log',
  kumomta: 'KumoMTA log',
  powermta: 'PowerMTA accounting',
  maillog: 'A mail log of any server',
  mail: 'Bounce mail',
};

interface Proof {
  name: string;
  secret: string;
  hint: string;
}

const BASIC_AUTH: Proof = {
  name: 'Basic auth',
  secret: 'Password',
  hint: 'The caller gives it by basic auth, with any user name.',
};

const SIGNED: Partial<Record<Format, Proof>> = {
  ses: { name: 'SNS signature', secret: 'ARN of the SNS topic', hint: 'Part several with commas.' },
  sendgrid: {
    name: 'ECDSA signature',
    secret: 'Verification key',
    hint: 'SendGrid shows it once its webhook has the intake URL, so you can add it later.',
  },
  mailgun: {
    name: 'HMAC signature',
    secret: 'HTTP webhook signing key',
    hint: "It is in Mailgun's webhook settings.",
  },
};

export const proofOf = (format: Format): Proof => SIGNED[format] ?? BASIC_AUTH;
export const isSigned = (format: Format): boolean => format in SIGNED;
