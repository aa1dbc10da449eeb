// A relay's log and a late bounce know a message only by its Message-ID and its return path. Both
// therefore spell out the email id, under a signature that nobody can make up for another message.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { domainOf } from '@mailtrail/events';
import { OUTCOME_SOURCES, type OutcomeSource, type Send } from './send';

const ID = '[0-7][0-9a-hjkmnp-tv-z]{25}';
const MESSAGE_ID = new RegExp(`^em_(${ID})\\.([0-9a-z]{13})@`);
const RETURN_PATH = new RegExp(`\\+(${ID})([0-9a-z]{2})([0-9a-z]{13})@`);
const MAX_LOCAL_PART = 64;

/** What a Message-ID or a return path claims, before its signature is checked. */
export interface Mark {
  emailId: string;
  /** The recipient's. Only a return path has one. */
  position?: number;
  signature: string;
}

type Marked = Pick<Send, 'workspace_id' | 'id' | 'outcome_source' | 'from'>;

export function markInMessageId(messageId = ''): Mark | undefined {
  const [, id, signature] = MESSAGE_ID.exec(messageId) ?? [];
  return id && signature ? { emailId: `em_${id}`, signature } : undefined;
}

/** Some servers change the case of an address, so the mark has only one. */
export function markInReturnPath(address = ''): Mark | undefined {
  const [, id, position, signature] = RETURN_PATH.exec(address.toLowerCase()) ?? [];
  if (!id || !position || !signature) return undefined;
  return { emailId: `em_${id}`, position: parseInt(position, 36), signature };
}

export class Marks {
  constructor(private readonly key: Buffer) {}

  messageId({ workspace_id, id, outcome_source, from }: Marked): string {
    return `${id}.${this.sign(workspace_id, id, outcome_source)}@${domainOf(from.email)}`;
  }

  /** `base` with a plus tag, or as it is if the tag would make it too long for SMTP. */
  returnPath({ workspace_id, id, outcome_source }: Marked, position: number, base: string): string {
    const signature = this.sign(workspace_id, id, outcome_source, position);
    const tag = `${id.slice('em_'.length)}${position.toString(36).padStart(2, '0')}${signature}`;
    const local = `${base.slice(0, base.lastIndexOf('@'))}+${tag}`;
    return Buffer.byteLength(local) > MAX_LOCAL_PART ? base : `${local}@${domainOf(base)}`;
  }

  /** If the mark is this workspace's own, gives the outcome source that the mail was sent under. */
  verify({ emailId, position, signature }: Mark, workspaceId: string): OutcomeSource | undefined {
    return OUTCOME_SOURCES.find((source) =>
      timingSafeEqual(
        Buffer.from(signature),
        Buffer.from(this.sign(workspaceId, emailId, source, position)),
      ),
    );
  }

  private sign(workspaceId: string, id: string, source: OutcomeSource, position?: number): string {
    return createHmac('sha256', this.key)
      .update(JSON.stringify([workspaceId, id, source, position]))
      .digest()
      .readBigUInt64BE()
      .toString(36)
      .padStart(13, '0');
  }
}
