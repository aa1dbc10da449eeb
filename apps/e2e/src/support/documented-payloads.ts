import { isDeepStrictEqual } from 'node:util';
import { payloadSchemas, type WebhookStream } from '@mailtrail/webhooks';

const SCHEMAS = payloadSchemas();

/** Throws unless a payload has just the fields that the OpenAPI document gives its type. */
export function checkDocumented(stream: WebhookStream, payload: { type: string }): void {
  const found = SCHEMAS.find((each) => each.stream === stream && each.type === payload.type);
  const asJson: unknown = JSON.parse(JSON.stringify(payload));
  const known: unknown = JSON.parse(JSON.stringify(found?.schema.parse(payload) ?? null));
  if (!isDeepStrictEqual(known, asJson))
    throw new Error(`not as documented: ${JSON.stringify(payload)}`);
}
