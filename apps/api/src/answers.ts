// The types of what the API takes and gives, for clients in this repository. It holds no code.
export type { CallerView } from './access/caller.controller';
export type { ConsoleSection } from './console/sections';
export type { Erasure } from './erasures/erasures.controller';
export type { ErrorBody } from './http/api-error';
export type * from './outreach/correspondence.dto';
export type * from './outreach/identities.dto';
export type * from './outreach/mailboxes.dto';
export type * from './outreach/queue.dto';
export type * from './intake/ingest.dto';
export type * from './history/finding/finding.dto';
export type * from './history/messages/messages.dto';
export type * from './operator/operator.dto';
export type { ReportPage } from './intake/reports.controller';
export type {
  HeaderTrust,
  LabelPreview,
  LabelRule,
  LabelSettings,
} from './labels/labels.controller';
export type { Relay, RelayPage } from './relays/relays.controller';
export type * from './intake/sources/sources.dto';
export type * from './history/stats/stats.dto';
export type * from './suppressions/suppressions.dto';
export type * from './webhooks/deliveries.dto';
export type * from './webhooks/endpoints.dto';
export type { AuditPage } from './audit/audit.controller';
export type * from './people/people.dto';
export type * from './people/sessions.dto';
export type * from './workspaces/keys.dto';
export type { CreatedWorkspace, WorkspaceList } from './workspaces/workspaces.controller';
export type { Workspace } from './workspaces/workspace.controller';
