import type { FormatName } from '@mailtrail/events';
import { basicAuth } from './basic-auth';
import { mailgunHmac } from './mailgun-hmac';
import type { Proof } from './proof';
import { sendgridEcdsa } from './sendgrid-ecdsa';
import { snsSignature } from './sns-signature';

const SIGNED: Partial<Record<FormatName, Proof>> = {
  ses: snsSignature,
  sendgrid: sendgridEcdsa,
  mailgun: mailgunHmac,
};

export function proofFor(format: FormatName): Proof {
  return SIGNED[format] ?? basicAuth;
}
