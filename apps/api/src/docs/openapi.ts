import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { cleanupOpenApiDoc } from 'nestjs-zod';
import { describeWebhooks } from './describe-webhooks';

const INTRODUCTION = `What happened to each recipient of each message.

- Send a key as \`Authorization: Bearer KEY\`.
- A list gives cursors to pass back as \`starting_after\` or \`ending_before\`.
- A write may carry an \`Idempotency-Key\`. For 24 hours a repeat gets the first answer.
- The \`RateLimit\` header shows what is left of the workspace's limit.
- An error's \`code\` names its cause, and \`details\` the parameters at fault.`;

/** Serves the OpenAPI document, which is made from the schemas that validate the requests. */
export function serveOpenApi(app: NestFastifyApplication): void {
  let document: OpenAPIObject | undefined;
  app
    .getHttpAdapter()
    .getInstance()
    .get('/openapi.json', () => (document ??= describe(app)));
}

function describe(app: NestFastifyApplication): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Mailtrail')
    .setDescription(INTRODUCTION)
    .setVersion('1')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined })
    .build();
  const routes = cleanupOpenApiDoc(SwaggerModule.createDocument(app, outline));
  return Object.assign(routes, { webhooks: describeWebhooks() });
}
