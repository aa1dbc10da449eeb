import type { Observation } from '@mailtrail/events';
import { Spill } from '@mailtrail/io';
import {
  joinStories,
  legsOf,
  meetingPointsOf,
  namedLegsOf,
  storyOf,
  type JoinedMessage,
} from '@mailtrail/lifecycle';

/**
 * Keeps finished messages until the input has ended, since a leg of any may be yet to come, and then
 * joins them. They wait in files. Only the ids of those that may join another are ever in memory.
 */
export class WaitingLegs {
  private readonly messages = new Spill<Observation[]>();
  private readonly points = new Spill<[emailId: string, isHandOff: boolean]>();
  /** Each message that may join another leads, by way of these, to one that stands for its group. */
  private readonly leads = new Map<string, string>();

  /** All observations of one message, or all that came after it was added before. */
  add(observations: Observation[]): void {
    const story = storyOf(observations);
    const { emailId } = story;
    this.messages.add(emailId, observations);
    for (const leg of legsOf(story)) {
      for (const { name, isHandOff } of meetingPointsOf(leg)) {
        this.points.add(name, [emailId, isHandOff]);
      }
      for (const named of namedLegsOf(leg)) this.unite(emailId, named.emailId);
    }
  }

  /** In the order in which they were added, each group at the place of its first. */
  *join(): Generator<JoinedMessage> {
    for (const sides of this.points.drain()) {
      const [[first, side]] = sides as [(typeof sides)[number]];
      if (sides.every(([, isHandOff]) => isHandOff === side)) continue;
      for (const [emailId] of sides) this.unite(emailId, first);
    }
    const groups = new Map<string, string[]>();
    for (const emailId of this.leads.keys()) {
      const group = groups.get(this.headOf(emailId)) ?? [];
      group.push(emailId);
      groups.set(this.headOf(emailId), group);
    }

    for (const parts of this.messages.drain()) {
      const story = storyOf(parts.flat());
      const others = (groups.get(this.headOf(story.emailId)) ?? [])
        .map((emailId) => this.messages.take(emailId).flat())
        .filter(({ length }) => length > 0);
      yield* joinStories([story, ...others.map(storyOf)]);
    }
  }

  close(): void {
    this.messages.close();
    this.points.close();
  }

  private unite(a: string, b: string): void {
    const head = this.headOf(b);
    this.leads.set(head, head).set(this.headOf(a), head);
  }

  private headOf(emailId: string): string {
    let at = emailId;
    for (let next = this.leads.get(at); next !== undefined && next !== at;) {
      // Halving the way keeps it short.
      const further = this.leads.get(next) ?? next;
      this.leads.set(at, further);
      at = further;
      next = this.leads.get(at);
    }
    return at;
  }
}
