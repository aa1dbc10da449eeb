import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { AuditTrail } from '@mailtrail/audit';
import { ErasuresModule } from '@mailtrail/erasures';
import { HistoryModule } from '@mailtrail/history';
import { Followers, IngestProgress, Intake, LineCounts, UnlinkedReports } from '@mailtrail/intake';
import type { Service } from '@mailtrail/platform';
import { Labels } from '@mailtrail/labels';
import { Relays } from '@mailtrail/relays';
import { MessageCatalog, ObservationsModule, SendKeys, SendQueue } from '@mailtrail/sending';
import {
  SuppressionEditor,
  SuppressionImports,
  SuppressionList,
  SuppressionPolicies,
} from '@mailtrail/suppressions';
import { AnswerStore, KeyEditor, WorkspacesModule } from '@mailtrail/workspaces';
import { Registry } from 'prom-client';
import { AccessGuard } from './access/access-guard';
import { Authenticator } from './access/authenticator';
import { CallerController } from './access/caller.controller';
import { AuditedWrites } from './audit/audit';
import { answerUnknown, serveConsole } from './console/serve-console';
import { serveDocs } from './docs/docs-page';
import { serveOpenApi } from './docs/openapi';
import { ErasuresController } from './erasures/erasures.controller';
import { AddressesController } from './history/finding/addresses.controller';
import { RecipientsController } from './history/finding/recipients.controller';
import { MessagesController } from './history/messages/messages.controller';
import { SearchController } from './history/search/search.controller';
import { BREAKDOWN_CONTROLLERS } from './history/stats/breakdown.controllers';
import { StatsController } from './history/stats/stats.controller';
import { configureBodies, takesLargeBody } from './http/bodies';
import { ErrorFilter, sendError, toApiError } from './http/error-filter';
import { lingerAfterEarlyAnswers } from './http/linger';
import { PublicUrl } from './http/public-url';
import { RateLimitGuard } from './http/rate-limit-guard';
import { ReadTurns } from './http/read-turns';
import { measureRequests } from './http/request-metrics';
import { ValidationPipe } from './http/validation';
import { FollowersController } from './intake/followers.controller';
import { IngestController } from './intake/ingest.controller';
import { ReportsController } from './intake/reports.controller';
import { SourcesModule } from './intake/sources/sources.module';
import { OperatorModule } from './operator/operator.module';
import { OutreachModule } from './outreach/outreach.module';
import { LabelsController } from './labels/labels.controller';
import { PeopleModule } from './people/people.module';
import { RelaysController } from './relays/relays.controller';
import { SendAcceptor } from './sending/send-acceptor';
import { SendController } from './sending/send.controller';
import { TrackingController } from './sending/tracking/tracking.controller';
import { VisitRecorder } from './sending/tracking/visit-recorder';
import { SuppressionFilesController } from './suppressions/suppression-files.controller';
import { SuppressionImportsController } from './suppressions/suppression-imports.controller';
import { SuppressionPolicyController } from './suppressions/suppression-policy.controller';
import { SuppressionsController } from './suppressions/suppressions.controller';
import { WebhooksModule } from './webhooks/webhooks.module';
import { Idempotency } from './workspaces/idempotency/idempotency';
import { KeysController } from './workspaces/keys.controller';
import { WorkspaceController } from './workspaces/workspace.controller';
import { WorkspacesController } from './workspaces/workspaces.controller';

export { Fetcher } from './intake/sources/fetcher';

@Module({
  imports: [
    WorkspacesModule,
    PeopleModule,
    ErasuresModule,
    HistoryModule,
    ObservationsModule,
    SourcesModule,
    WebhooksModule,
    OutreachModule,
    OperatorModule,
  ],
  controllers: [
    WorkspaceController,
    WorkspacesController,
    KeysController,
    CallerController,
    IngestController,
    FollowersController,
    MessagesController,
    RecipientsController,
    AddressesController,
    SendController,
    TrackingController,
    SearchController,
    StatsController,
    ...BREAKDOWN_CONTROLLERS,
    ReportsController,
    SuppressionsController,
    SuppressionFilesController,
    SuppressionImportsController,
    SuppressionPolicyController,
    ErasuresController,
    RelaysController,
    LabelsController,
  ],
  providers: [
    Authenticator,
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_GUARD, useClass: RateLimitGuard },
    { provide: APP_INTERCEPTOR, useExisting: Idempotency },
    { provide: APP_INTERCEPTOR, useClass: AuditedWrites },
    { provide: APP_INTERCEPTOR, useClass: ReadTurns },
    { provide: APP_PIPE, useClass: ValidationPipe },
    { provide: APP_FILTER, useClass: ErrorFilter },
    Idempotency,
    AnswerStore,
    AuditTrail,
    KeyEditor,
    PublicUrl,
    Intake,
    LineCounts,
    IngestProgress,
    Followers,
    UnlinkedReports,
    MessageCatalog,
    SendAcceptor,
    SendKeys,
    SendQueue,
    VisitRecorder,
    SuppressionList,
    SuppressionEditor,
    SuppressionImports,
    SuppressionPolicies,
    Relays,
    Labels,
  ],
})
class ApiModule {}

/** The REST API. */
export const api: Service = {
  module: ApiModule,
  usesSecrets: true,
  watchesAllGroups: true,
  http: {
    options: {
      bodyLimit: 1024 * 1024,
      // An address can be part of a path.
      routerOptions: { maxParamLength: 1024 },
      // Long enough for the largest log on a slow line.
      requestTimeout: 30 * 60_000,
      frameworkErrors: (error, request, reply) =>
        answerUnknown(request, reply, () => sendError(reply, toApiError(error))),
    },
    configure(app) {
      const server = app.getHttpAdapter().getInstance();
      server.addHook('onRequest', (request, reply, done) => {
        reply.header('X-Request-Id', request.id);
        // A shared cache keeps no answer to a key, but would keep one to a session.
        if (request.headers.cookie) reply.header('Cache-Control', 'no-store');
        done();
      });
      const authenticator = app.get(Authenticator);
      server.addHook('onRequest', async (request) => {
        if (takesLargeBody(request)) await authenticator.authenticate(request);
      });
      const idempotency = app.get(Idempotency);
      server.addHook('onSend', (request, reply, payload) =>
        idempotency.onSend(request, reply, payload),
      );
      measureRequests(server, app.get(Registry));
      configureBodies(server);
      lingerAfterEarlyAnswers(server);
      serveOpenApi(app);
      serveDocs(server);
      serveConsole(server);
    },
  },
};
