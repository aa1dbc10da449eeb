import { TOPICS } from '@mailtrail/events';

const OWN_TOPICS: string[] = Object.values(TOPICS);

/** Puts the prefix on Mailtrail's own topics and groups. A user's raw topic keeps its name. */
export class Names {
  constructor(private readonly prefix: string) {}

  topic(name: string): string {
    return OWN_TOPICS.includes(name) ? this.prefix + name : name;
  }

  withoutPrefix(topic: string): string {
    return OWN_TOPICS.find((name) => this.prefix + name === topic) ?? topic;
  }

  group(name: string): string {
    return this.prefix + name;
  }
}
