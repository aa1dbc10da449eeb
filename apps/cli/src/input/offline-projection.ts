import type { ClassifyReply } from '@mailtrail/bounces';
import {
  InputError,
  type FormatName,
  type MessageFacts,
  type Observation,
} from '@mailtrail/events';
import { joinStories, markingHandOffs, storyOf, type JoinedMessage } from '@mailtrail/lifecycle';
import {
  addToTally,
  emptyTally,
  type Labeller,
  MemoryReader,
  NO_STORED_MAIL,
  type Piece,
} from '@mailtrail/sources';
import { HeldMessages } from './held-messages';
import { RecentDeliveries } from './recent-deliveries';
import { RecentState } from './recent-state';
import { WaitingLegs } from './waiting-legs';

/** A message is held until at least this many later ones have come, in case it has more to tell. */
const WINDOW = 5000;
/** Its queue id, and one for a filter's copy, a notice or its listing. */
const KEYS_PER_MESSAGE = 2;
const DELIVERIES = 100_000;
/** Messages leave in rounds. One in so many is looked through for a server that hands mail to itself. */
const SAMPLED_ROUNDS = 32;
const WITHOUT_REPORTS: FormatName[] = ['maillog', 'postfix', 'exim', 'sendmail'];

/** What is known of the input before it is read. */
export interface Outlook {
  /** Then no message is forgotten, since a report may be about any of them. */
  mailFollows: boolean;
  /** Then it is all of one format. */
  isOneFile: boolean;
  /** It is one file, or the rotations of one. */
  isOneLog: boolean;
}

/** Does the work of the ingest and projector services in bounded memory, for one run of a command. */
export class OfflineProjection {
  readonly lines = emptyTally();
  /** How many of those were mails. */
  mails = 0;
  /** Messages were let go before the input showed that it has journeys, and so were joined to nothing. */
  missesLegs = false;
  /** A record that is understood only in part gives observations, and is not counted as used. */
  observed = 0;
  private foreign = 0;
  /** Why the first record that was not understood was not. */
  private cause?: string;
  private readonly reader: MemoryReader;
  private readonly deliveries?: RecentDeliveries;
  private readonly state: RecentState;
  private readonly messages: HeldMessages;
  private markHandOff = (seen: Observation): Observation => seen;
  /** The facts of the first message that a carrier told of. */
  private first?: MessageFacts;
  private hasLetGo = false;
  private rounds = 0;
  /** Absent while the input is one log of one server, and no legs have been seen to join. */
  private waiting?: WaitingLegs;

  constructor(
    classify: ClassifyReply,
    private readonly outlook: Outlook,
    labeller?: Labeller,
  ) {
    const { mailFollows } = outlook;
    this.waiting = outlook.isOneLog ? undefined : new WaitingLegs();
    this.deliveries = mailFollows ? new RecentDeliveries(DELIVERIES) : undefined;
    this.state = new RecentState(KEYS_PER_MESSAGE * WINDOW, { keepsSettled: mailFollows });
    this.messages = new HeldMessages(WINDOW, { holdsAll: mailFollows });
    this.reader = new MemoryReader(
      classify,
      this.deliveries ?? NO_STORED_MAIL,
      this.state,
      labeller,
    );
  }

  nameRelays(hosts: readonly string[]): void {
    if (hosts.length > 0) this.markHandOff = markingHandOffs(hosts);
  }

  /** Reads a piece, and gives the messages that have now left the window. */
  async read(piece: Piece): Promise<Iterable<JoinedMessage>> {
    if (piece.format === 'mail') this.mails++;
    const hasNoReports = this.outlook.isOneFile && WITHOUT_REPORTS.includes(piece.format);
    const reading = await this.reader.read(piece, { hasNoReports });
    addToTally(this.lines, reading);
    this.foreign += reading.foreign;
    this.observed += reading.observations.length;
    this.cause ??= reading.causes[0];
    for (const observation of reading.observations) {
      const marked = this.markHandOff(observation);
      this.messages.add(marked);
      this.deliveries?.note(marked);
      if (!this.waiting) this.noteCarrier(marked.message);
    }
    const leaving = [...this.messages.finished()];
    const isSampled = !this.waiting && leaving.length > 0 && this.rounds++ % SAMPLED_ROUNDS === 0;
    if (isSampled && hasJoins(leaving)) this.startWaiting();
    return this.pass(leaving);
  }

  /** Gives the rest. */
  *end(): Generator<JoinedMessage> {
    const { used, ignored, not_understood } = this.lines;
    if (used + ignored === this.foreign && this.observed === 0) {
      const lines = ignored + not_understood;
      const cause =
        lines === 0
          ? 'the input is empty'
          : `none of the ${lines} lines is from a mail server that Mailtrail reads`;
      throw new InputError(`nothing recognisable: ${this.cause ?? cause}`);
    }
    this.state.close();
    // An input that fits the window is joined whole, also where a server hands mail to itself.
    if (!this.hasLetGo) this.waiting ??= new WaitingLegs();
    yield* this.pass(this.messages.all());
    this.messages.close();
    yield* this.waiting?.join() ?? [];
    this.waiting?.close();
  }

  private noteCarrier(facts: MessageFacts): void {
    if (facts.carrier === undefined) return;
    const { carrier, host } = (this.first ??= facts);
    if (facts.carrier === carrier && facts.host === host) return;
    this.startWaiting();
  }

  private startWaiting(): void {
    this.waiting = new WaitingLegs();
    this.missesLegs = this.hasLetGo;
  }

  private *pass(finished: Iterable<Observation[]>): Generator<JoinedMessage> {
    for (const observations of finished) {
      this.hasLetGo = true;
      if (this.waiting) this.waiting.add(observations);
      else yield* joinStories([storyOf(observations)]);
    }
  }
}

function hasJoins(messages: Observation[][]): boolean {
  const joined = joinStories(messages.map(storyOf));
  return joined.some(({ journeys }) => journeys.some(({ length }) => length > 1));
}
