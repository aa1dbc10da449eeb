import { FORMAT_NAMES, storableText } from '@mailtrail/events';
import { MAX_TOLERANCE_SECONDS } from '@mailtrail/intake';
import { timeZone } from '@mailtrail/io';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../../http/paging';

const changeable = z
  .strictObject({
    name: z
      .string()
      .max(256)
      .overwrite((text) => storableText(text, 256)),
    timezone: timeZone.describe("Of timestamps that name none. The server's by default."),
    secret: z
      .string()
      .trim()
      .max(4096)
      .describe(
        "SendGrid's verification key, Mailgun's signing key, the ARNs of SNS topics, or a password.",
      ),
    tolerance_seconds: z
      .int()
      .min(60)
      .max(MAX_TOLERANCE_SECONDS)
      .describe("How far a signed call's time may be from the server's."),
  })
  .partial();

export class SourceCreation extends createZodDto(
  changeable.extend({ format: z.enum(FORMAT_NAMES) }),
) {}

export class SourceUpdate extends createZodDto(changeable) {}

export class SourceQuery extends createZodDto(pageQuery({})) {}

const source = z.object({
  id: z.string(),
  name: z.string(),
  format: z.enum(FORMAT_NAMES),
  timezone: z.string(),
  intake_url: z.string().describe('For the provider to call.'),
  verification: z.string().describe('`basic_auth`, `sns_signature`, `ecdsa` or `hmac`.'),
  has_secret: z.boolean().describe('Until it has one, the source refuses every call.'),
  tolerance_seconds: z.int().nullable().describe('Null with basic auth.'),
  created_at: z.iso.datetime(),
});

export class SourceView extends createZodDto(source) {}

export class CreatedSource extends createZodDto(
  source.extend({ secret: z.string().optional().describe('A generated password. Shown once.') }),
) {}

export class SourcePage extends createZodDto(pageOf(source)) {}
