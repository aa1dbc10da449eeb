import { newId } from '@mailtrail/events';
import { provesAddress } from '@mailtrail/lifecycle';
import { eraseOne } from '@mailtrail/testing';
import { eraseFromSuppressions } from '../erase-from-suppressions';
import { suppressForCorrections, suppressForEvents } from '../suppress-for-events';
import { SuppressionEditor } from '../suppression-editor';
import { SuppressionList } from '../suppression-list';

export const timeAt = (seconds) => new Date(Date.UTC(2026, 5, 10) + seconds * 1000).toISOString();

const FORMS = {
  delivered: { type: 'email.delivered', detail: {} },
  relayed: { type: 'email.delivered', detail: { is_to_relay: true } },
  complained: { type: 'email.complained', detail: {} },
};
export const formOf = (word) =>
  FORMS[word] ?? {
    type: 'email.bounced',
    detail: { bounce_type: word, bounce_description: `550 ${word}` },
  };

/** A workspace that plays the projector: it stores events, and gives the records to be published. */
export class Sender {
  id = newId('ws');
  stored = new Map();
  clock = 1e6;

  constructor(database, softBounceLimit) {
    Object.assign(this, { database, softBounceLimit, list: new SuppressionList(database) });
    this.editor = new SuppressionEditor(database, this.list);
  }

  /** A new event of a new mail, unless `fields` say otherwise. */
  store(word, seconds, fields = {}) {
    const event = {
      id: newId('ev'),
      workspace_id: this.id,
      email_id: newId('em'),
      recipient_id: newId('er'),
      recipient: 'ann@example.com',
      occurred_at: timeAt(seconds),
      recorded_at: timeAt(this.clock++),
      ...formOf(word),
      ...fields,
    };
    this.stored.set(event.id, event);
    return event;
  }

  /** With no changes, it withdraws the event. */
  correct(before, changes) {
    const after = changes && { ...before, ...changes };
    this.stored.delete(before.id);
    if (after) this.stored.set(after.id, after);
    return { id: newId('cor'), corrected_at: timeAt(this.clock++), before, after };
  }

  hasBounced({ email_id }) {
    return [...this.stored.values()].some(
      (event) => event.email_id === email_id && event.detail.bounce_type,
    );
  }

  proofsOf(address) {
    return [...this.stored.values()]
      .filter(({ type, recipient }) => type === 'email.delivered' && recipient === address)
      .filter((event) => provesAddress(event.detail) && !this.hasBounced(event))
      .map(({ id, occurred_at }) => ({ eventId: id, deliveredAt: occurred_at }))
      .sort((a, b) => a.deliveredAt.localeCompare(b.deliveredAt));
  }

  async findProofs(_, questions) {
    return questions.map(({ address, remembered }) => ({
      last: this.proofsOf(address).at(-1),
      bounced: remembered.filter(
        (id) => this.stored.has(id) && this.hasBounced(this.stored.get(id)),
      ),
    }));
  }

  /** Hands one batch to each consumer, at once. */
  async hear(...records) {
    const { database, softBounceLimit } = this;
    const weighing = { database, softBounceLimit, history: this };
    const events = records.filter(({ type }) => type);
    await Promise.all([
      suppressForEvents(
        weighing,
        events.map((event) => ({ ...event, open: () => event })),
      ),
      suppressForCorrections(
        weighing,
        records.filter(({ type }) => !type),
      ),
    ]);
  }

  async records() {
    return (await this.list.page({ workspaceId: this.id }, { limit: 1000 })).data;
  }

  async removeAll() {
    for (const { id } of await this.records())
      await this.editor.remove({ workspaceId: this.id }, id);
  }

  erase(address) {
    return eraseOne(this.id, address, (batch) => eraseFromSuppressions(this.database, batch));
  }

  async announced() {
    const rows = await this.database.query(
      `SELECT event FROM suppression_outbox WHERE event ->> 'workspace_id' = $1 ORDER BY position`,
      [this.id],
    );
    return rows.map(
      ({ event }) => event.type.split('.')[1] + (event.is_backfill ? ' quietly' : ''),
    );
  }
}
