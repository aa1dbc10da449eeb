import { storableText, subaccountIdSchema } from '@mailtrail/events';
import { SCOPES } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';
import { searchText } from '../http/validation';

const scopes = z.array(z.enum(SCOPES));
const own = z.object({ id: z.string(), name: z.string(), last_four: z.string(), scopes });
const listed = own.extend({
  subaccount_id: z.string().nullable(),
  created_at: z.iso.datetime(),
  revoked_at: z.iso.datetime().nullable(),
});

export class Key extends createZodDto(
  own.extend({ subaccount_id: z.string().optional().describe('Only if it is limited to one.') }),
) {}
export class ListedKey extends createZodDto(listed) {}
export class KeyPage extends createZodDto(pageOf(listed)) {}
export class CreatedKey extends createZodDto(
  listed.extend({ key: z.string().describe('The secret. It is shown once.') }),
) {}

export class KeyCreation extends createZodDto(
  z.strictObject({
    name: z
      .string()
      .trim()
      .max(100)
      .overwrite((text) => storableText(text, 100))
      .default('')
      .describe('What it is for.'),
    scopes: scopes.min(1, 'expected at least one scope').max(20),
    subaccount_id: subaccountIdSchema
      .nullable()
      .optional()
      .describe(
        "Limits the key to the mail of one customer. By default, it has the caller's limit.",
      ),
  }),
) {}

export class KeysQuery extends createZodDto(
  pageQuery({
    revoked: z.stringbool().optional().describe('Lists the revoked keys in place of the others.'),
    q: searchText.optional().describe('A part of the name, last four characters or subaccount.'),
  }),
) {}
