import { Workspaces1797811200001 } from './01-workspaces';
import { EmbeddedLog1797811200002 } from './02-embedded-log';
import { Intake1797811200003 } from './03-intake';
import { Timelines1797811200004 } from './04-timelines';
import { Suppressions1797811200005 } from './05-suppressions';
import { Webhooks1797811200006 } from './06-webhooks';
import { UnlinkedReports1797811200007 } from './07-unlinked-reports';
import { EventReplay1797811200008 } from './08-event-replay';
import { Idempotency1797811200009 } from './09-idempotency';
import { Sources1797811200010 } from './10-sources';
import { Statistics1797811200011 } from './11-statistics';
import { Sends1797811200012 } from './12-sends';
import { Outreach1797811200013 } from './13-outreach';
import { DeadLetters1797811200014 } from './14-dead-letters';
import { RebuildAndErasure1797811200015 } from './15-rebuild-and-erasure';
import { ObservationOutbox1797811200016 } from './16-observation-outbox';
import { Journeys1797811200017 } from './17-journeys';
import { Relays1797811200018 } from './18-relays';
import { BounceEvidence1797811200019 } from './19-bounce-evidence';
import { SourceTolerances1797811200020 } from './20-source-tolerances';
import { Eras1797811200021 } from './21-eras';
import { Followers1797811200022 } from './22-followers';
import { StreamLanes1797811200023 } from './23-stream-lanes';
import { GuardedClaims1797811200024 } from './24-guarded-claims';
import { LongTimelines1797811200025 } from './25-long-timelines';
import { StreamPositions1797811200026 } from './26-stream-positions';
import { WaitingAcceptances1797811200027 } from './27-waiting-acceptances';
import { UnmarkedEvents1797811200028 } from './28-unmarked-events';
import { WaitingUnsubscribes1797811200029 } from './29-waiting-unsubscribes';
import { SuppressionImports1797811200030 } from './30-suppression-imports';
import { Finding1797811200031 } from './31-finding';
import { OutreachInbox1797811200032 } from './32-outreach-inbox';
import { MailboxOauth1797811200033 } from './33-mailbox-oauth';
import { PeopleAndAudit1797811200034 } from './34-people-and-audit';
import { Labels1797811200035 } from './35-labels';
import { Subaccounts1797811200036 } from './36-subaccounts';
import { WebhookReach1797811200037 } from './37-webhook-reach';
import { SuppressionScopes1797811200038 } from './38-suppression-scopes';

/** TypeORM orders these by the number that ends each name. A released one never changes. */
export const MIGRATIONS = [
  Workspaces1797811200001,
  EmbeddedLog1797811200002,
  Intake1797811200003,
  Timelines1797811200004,
  Suppressions1797811200005,
  Webhooks1797811200006,
  UnlinkedReports1797811200007,
  EventReplay1797811200008,
  Idempotency1797811200009,
  Sources1797811200010,
  Statistics1797811200011,
  Sends1797811200012,
  Outreach1797811200013,
  DeadLetters1797811200014,
  RebuildAndErasure1797811200015,
  ObservationOutbox1797811200016,
  Journeys1797811200017,
  Relays1797811200018,
  BounceEvidence1797811200019,
  SourceTolerances1797811200020,
  Eras1797811200021,
  Followers1797811200022,
  StreamLanes1797811200023,
  GuardedClaims1797811200024,
  LongTimelines1797811200025,
  StreamPositions1797811200026,
  WaitingAcceptances1797811200027,
  UnmarkedEvents1797811200028,
  WaitingUnsubscribes1797811200029,
  SuppressionImports1797811200030,
  Finding1797811200031,
  OutreachInbox1797811200032,
  MailboxOauth1797811200033,
  PeopleAndAudit1797811200034,
  Labels1797811200035,
  Subaccounts1797811200036,
  WebhookReach1797811200037,
  SuppressionScopes1797811200038,
];
