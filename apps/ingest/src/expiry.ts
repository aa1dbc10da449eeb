import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { expireReports, expireState } from '@mailtrail/intake';
import { expireSamples } from '@mailtrail/labels';
import { Chores, Logger } from '@mailtrail/platform';

const HOUR = 3_600_000;

/** Keeps the service's tables bounded. */
@Injectable()
export class Expiry extends Chores {
  constructor(database: Database, logger: Logger) {
    super(logger);
    this.repeat({ name: 'state expiry', interval: HOUR }, () => expireState(database));
    this.repeat({ name: 'report expiry', interval: HOUR }, () => expireReports(database));
    this.repeat({ name: 'sample expiry', interval: HOUR }, () => expireSamples(database));
  }
}
