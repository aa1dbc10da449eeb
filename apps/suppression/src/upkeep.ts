import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Chores, Logger, measureOutbox, type BackgroundLoop } from '@mailtrail/platform';
import { Stream } from '@mailtrail/stream';
import {
  continueUndoing,
  forgetIdleEvidence,
  forgetOldImports,
  relayOutbox,
  removeExpired,
  SUPPRESSION_OUTBOX,
} from '@mailtrail/suppressions';
import { Registry } from 'prom-client';

const SECOND = 1000;
const MINUTE = 60_000;
const HOUR = 3_600_000;

/** Publishes the list's changes, whichever service made them, finishes undos, and clears away what has expired. */
@Injectable()
export class Upkeep extends Chores {
  private readonly relay: BackgroundLoop;

  constructor(database: Database, stream: Stream, logger: Logger, registry: Registry) {
    super(logger);
    measureOutbox(registry, database, SUPPRESSION_OUTBOX);
    this.relay = this.repeat({ name: 'suppression relay', interval: SECOND }, () =>
      relayOutbox(database, stream),
    );
    this.repeat({ name: 'suppression expiry', interval: 5 * SECOND }, () =>
      database.transaction(removeExpired),
    );
    this.repeat({ name: 'import undo', interval: 2 * SECOND }, () => continueUndoing(database));
    this.repeat({ name: 'import expiry', interval: MINUTE }, () => forgetOldImports(database));
    this.repeat({ name: 'bounce evidence expiry', interval: HOUR }, () =>
      forgetIdleEvidence(database),
    );
  }

  announceNow(): void {
    this.relay.wake();
  }
}
