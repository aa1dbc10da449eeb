import { payloadSchemas, type PayloadSchema } from '@mailtrail/webhooks';
import { z } from 'zod';

const HEADERS = {
  'webhook-id': "The event's id, starting with `whe_`. It is the same on every retry and replay.",
  'webhook-timestamp': 'When this attempt was made, in Unix seconds.',
  'webhook-signature':
    '`v1,` and the base64 HMAC-SHA256 of `id.timestamp.body`; one for each valid secret, with spaces between.',
};

const RESPONSES = {
  '2XX': { description: 'The event is acknowledged.' },
  '410': { description: 'The endpoint is paused.' },
  default: { description: 'The event is sent again later.' },
};

/** The `webhooks` of an OpenAPI 3.1 document. Both streams have an `email.bounced`, so one has a prefix. */
export function describeWebhooks(): Record<string, object> {
  return Object.fromEntries(
    payloadSchemas().map((payload) => [
      payload.stream === 'email' ? payload.type : `${payload.stream}.${payload.type}`,
      { post: operationOf(payload) },
    ]),
  );
}

function operationOf({ stream, type, schema }: PayloadSchema): object {
  // As input, an object is open to the fields that a later version may add.
  const body = z.toJSONSchema(schema, { io: 'input', override: lessNoise });
  delete body.$schema;
  return {
    operationId: `webhook_${stream}_${type.replaceAll('.', '_')}`,
    summary: `${type}, on the ${stream} stream`,
    parameters: Object.entries(HEADERS).map(([name, description]) => {
      return { name, in: 'header', required: true, description, schema: { type: 'string' } };
    }),
    requestBody: { required: true, content: { 'application/json': { schema: body } } },
    responses: RESPONSES,
  };
}

/** A time's `format` says it all, and Swagger UI would make up its example from the pattern. */
function lessNoise({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (jsonSchema.format === 'date-time') delete jsonSchema.pattern;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}
