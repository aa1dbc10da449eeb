import { hash } from 'node:crypto';
import { addressKey, deriveId } from '@mailtrail/events';
import type { ReadContext } from '../format';
import type { DatedSighting } from './date-sighting';
import type { Provider } from './sighting';

/** What is remembered under each name of a message. Stored as JSON. */
export interface NamedMessage {
  emailId: string;
  /** Some of a provider's events have it and others do not. */
  messageIdHeader?: string;
  /** A record with no id made this, and no record with one has taken it over yet. */
  isUnclaimed?: boolean;
}

/**
 * Finds the email that a sighting belongs to. The email's id is a function of the provider's id
 * alone, and not of any record's time, so it is the same in every order and after any delay.
 * Only aliases need state: whichever of a message's records comes first, the others follow it.
 */
export class MessageNames {
  constructor(
    private readonly provider: Provider,
    private readonly context: ReadContext,
  ) {}

  load(sightings: DatedSighting[]): Promise<void> {
    return this.context.state.load(
      sightings.flatMap((sighting) => {
        const { own, aliases } = this.keysOf(sighting);
        return own ? [own, ...aliases] : aliases;
      }),
    );
  }

  of(sighting: DatedSighting): NamedMessage {
    const { own, aliases } = this.keysOf(sighting);
    const aliased = aliases.flatMap((key) => this.get(key) ?? []);
    // Two ids are two messages, even if they share an alias.
    const known = own ? (this.get(own) ?? aliased.find((each) => each.isUnclaimed)) : aliased[0];
    const identity: NamedMessage = {
      emailId: known?.emailId ?? this.derive(sighting),
      messageIdHeader: known?.messageIdHeader ?? sighting.message.message_id_header,
      isUnclaimed: own ? undefined : known ? known.isUnclaimed : true,
    };

    // An alias stays with its first message, so that a repeated record lands where it did before.
    for (const key of own ? [own, ...aliases] : aliases) {
      const before = this.get(key) ?? identity;
      if (before.emailId === identity.emailId) this.context.state.set(key, identity, true);
    }
    return identity;
  }

  private derive({ messageId, aliases, recipient, type, at }: DatedSighting): string {
    const scope = [this.context.workspaceId, this.provider.name];
    if (messageId) return deriveId('em', this.timeIn(messageId), ...scope, messageId);
    const [alias] = aliases ?? [];
    if (alias) return deriveId('em', 0, ...scope, alias, addressKey(recipient));
    // With no name of any kind, the event is a message of its own.
    return deriveId('em', at ?? 0, ...scope, addressKey(recipient), type);
  }

  /** No provider documents what its ids hold, so a time that cannot be right is not used. */
  private timeIn(messageId: string): number {
    const time = this.provider.timeIn?.(messageId) ?? 0;
    return time > Date.UTC(2005, 0) && time < Date.UTC(2100, 0) ? time : 0;
  }

  private keysOf({ messageId, aliases, recipient }: DatedSighting): {
    own?: string;
    aliases: string[];
  } {
    if (!aliases) return { aliases: [] };
    const keyOf = (...name: string[]): string =>
      `${this.provider.name} ${hash('sha256', JSON.stringify(name), 'base64url')}`;
    return {
      own: messageId && keyOf(messageId),
      aliases: aliases.map((alias) => keyOf(alias, addressKey(recipient))),
    };
  }

  private get(key: string): NamedMessage | undefined {
    return this.context.state.get(key) as NamedMessage | undefined;
  }
}
