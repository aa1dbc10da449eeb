// The types of what the API takes and gives, for clients in this repository. It holds no code.
export type { ConsoleSection } from './console/sections';
export type { ErrorBody } from './http/api-error';
export type * from './identities/correspondence.dto';
export type * from './identities/identities.dto';
export type * from './identities/queue.dto';
export type * from './ingest/ingest.dto';
export type * from './messages/messages.dto';
export type * from './operator/operator.dto';
export type { ReportPage } from './reports/reports.controller';
export type * from './search/search.dto';
export type * from './sources/sources.dto';
export type * from './stats/stats.dto';
export type * from './suppressions/suppressions.dto';
export type * from './webhooks/deliveries.dto';
export type * from './webhooks/endpoints.dto';
export type { Key } from './workspace/key.controller';
export type { Workspace } from './workspace/workspace.controller';
