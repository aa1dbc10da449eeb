import {
  MAX_PASSWORD_LENGTH,
  newPasswordSchema,
  personAddressSchema,
  personNameSchema,
  personSchema,
  sessionSummarySchema,
} from '@mailtrail/people';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';

const password = z.string().min(1).max(MAX_PASSWORD_LENGTH);
const token = z.string().max(200).describe('What follows `#invitation=` in the link.');
const place = personSchema.pick({ role: true, subaccount_id: true });

export class SignInMethods extends createZodDto(
  z.object({
    has_people: z.boolean().describe('Until somebody is invited, only a key can sign in.'),
    password: z.boolean(),
    oidc: z.string().nullable().describe("The provider's name, if one is set up."),
  }),
) {}

export class Credentials extends createZodDto(
  z.strictObject({ email: personAddressSchema, password }),
) {}

export class PasswordChange extends createZodDto(
  z.strictObject({ current_password: password, password: newPasswordSchema }),
) {}

export class SessionView extends createZodDto(
  z.object({
    email: z.string(),
    name: z.string(),
    method: sessionSummarySchema.shape.method,
    workspaces: z.array(place.extend({ id: z.string(), name: z.string() })),
  }),
) {}

export class SessionList extends createZodDto(z.object({ data: z.array(sessionSummarySchema) })) {}

export class InvitationLookUp extends createZodDto(z.strictObject({ token })) {}

export class InvitationView extends createZodDto(
  place.extend({
    email: z.string(),
    name: z.string(),
    workspace: z.object({ id: z.string(), name: z.string() }),
    has_joined: z.boolean().describe('The link then only sets a new password.'),
  }),
) {}

export class InvitationAcceptance extends createZodDto(
  z.strictObject({ token, password: newPasswordSchema, name: personNameSchema.optional() }),
) {}

export class OidcRequest extends createZodDto(
  z.strictObject({
    redirect_uri: z
      .url({ protocol: /^https?$/ })
      .max(1000)
      .describe("The console's `/sign-in` page. It must be registered with the provider."),
  }),
) {}

export class OidcPage extends createZodDto(z.object({ url: z.string() })) {}

export class OidcAnswer extends createZodDto(
  z.strictObject({
    query: z.string().max(16_384).describe('The query with which the browser came back.'),
  }),
) {}
