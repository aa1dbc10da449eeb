import { Injectable } from '@nestjs/common';
import { SecretBox } from '@mailtrail/database';
import { Marks } from './rules/marks';
import { TrackingLinks } from './rules/tracking-links';

/** What signs outgoing mail's marks and links, and checks them when they come back. */
@Injectable()
export class SendKeys {
  readonly marks: Marks;
  readonly links: TrackingLinks;

  constructor(secrets: SecretBox) {
    this.marks = new Marks(secrets.keyFor('send marks'));
    this.links = new TrackingLinks(secrets.keyFor('tracking links'));
  }
}
