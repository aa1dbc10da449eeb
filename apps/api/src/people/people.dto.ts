import { subaccountIdSchema } from '@mailtrail/events';
import {
  invitationUrl,
  personAddressSchema,
  personNameSchema,
  personSchema,
  ROLES,
  type Invited,
} from '@mailtrail/people';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';
import { searchText } from '../http/validation';

const standing = {
  role: z.enum(ROLES),
  subaccount_id: subaccountIdSchema
    .nullable()
    .optional()
    .describe('Limits the person to the mail of one customer.'),
};

export class PersonCreation extends createZodDto(
  z.strictObject({ email: personAddressSchema, name: personNameSchema.default(''), ...standing }),
) {}
export class PersonUpdate extends createZodDto(z.strictObject(standing).partial()) {}
export class PeopleQuery extends createZodDto(
  pageQuery({ q: searchText.optional().describe('A part of the address, name or subaccount.') }),
) {}
export class Person extends createZodDto(personSchema) {}
export class PeoplePage extends createZodDto(pageOf(personSchema)) {}

export const invitedPersonSchema = personSchema.extend({
  invitation_url: z.string().describe('Give it to the person. It is shown once, and works once.'),
});
export class InvitedPerson extends createZodDto(invitedPersonSchema) {}

export function withLink({ person, token }: Invited, base: string): InvitedPerson {
  return { ...person, invitation_url: invitationUrl(base, token) };
}
