// Two legs meet where one's hand-off and the other's arrival have the same name, at about the same
// time. A name holds the workspace and the recipient, so no reply can reach anyone else's mail.
import { hash } from 'node:crypto';
import { addressKey, remembering, type EventDetail } from '@mailtrail/events';
import { idsInReply, idsOfMessage } from './carrier-ids';
import { isDelivery, receivedAt, type Leg } from './leg';
import { PROVIDER_NAMES, providerAt } from './smtp-hosts';

/** How far apart two carriers' times for one hand-off may be. */
const CLOCK_ERROR_MINUTES = 10;
/** An id this long is never given out twice. */
const UNIQUE_ID_LENGTH = 20;
const KUMOMTA_ID = /^[\da-f]{32}$/;
/** The carriers that a hand-off can be told to have gone to, although it names no id. */
const KNOWN_BY_HEADER = ['powermta', ...PROVIDER_NAMES];
const END_OF_TIME = 2 ** 31 - 1;

export interface MeetingPoint {
  name: string;
  /** 40 bits of the name's, for an index. */
  hash: number;
  /** The name is never given to other mail, so the two sides may be far apart in time. */
  isUnique: boolean;
  /** Otherwise it is an arrival. */
  isHandOff: boolean;
  /** Since 1970. */
  minute: number;
  /** The first and the last minute that the other side's point may have. */
  from: number;
  to: number;
}

export function meetingPointsOf(leg: Leg): MeetingPoint[] {
  const { workspaceId, emailId, message, facts, events } = leg;
  const { carrier, message_id_header: header } = message;
  // Then only a report, which carried nothing, has told of it.
  if (carrier === undefined) return [];

  const points: MeetingPoint[] = [];
  const address = addressKey(facts.address);
  const alias = addressKey(facts.original_address ?? address);
  const arrival = minuteOf(receivedAt(leg));
  for (const to of alias === address ? [address] : [address, alias]) {
    const scope = `${workspaceId} ${to}`;
    if (message.send_id) points.push(bySend(scope, message.send_id, false));
    if (carrier === 'mailtrail') {
      points.push(bySend(scope, emailId, true));
      continue;
    }
    for (const id of idsOfMessage(message)) points.push(byId(scope, id, false, arrival));
    if (header && KNOWN_BY_HEADER.includes(carrier)) {
      points.push(byHeader(scope, carrier, header, false, arrival));
    }
  }

  for (const { detail, occurred_at } of events.filter(isDelivery)) {
    const [scope, minute] = [`${workspaceId} ${address}`, minuteOf(occurred_at)];
    const provider = providerAt(detail.remote_host ?? '');
    // Whatever Mailgun may answer, its events know a mail only by its Message-ID.
    const ids = provider === 'mailgun' ? [] : idsInReply(detail.response ?? '');
    for (const id of ids) points.push(byId(scope, id, true, minute));
    const name = ids.length === 0 && (provider ?? carrierBehind(detail));
    if (name && header) points.push(byHeader(scope, name, header, true, minute));
  }
  const { send_id } = message;
  return send_id ? points.flatMap((point) => [point, ...withinSend(point, send_id)]) : points;
}

/** Legs that bear one send's mark are one mail, however far apart their times are. */
function withinSend(point: MeetingPoint, sendId: string): MeetingPoint[] {
  if (isOfSend(point)) return [];
  return [{ ...near(`within ${sendId} ${point.name}`, point.isHandOff, 0), isUnique: true }];
}

/** Whether a point only leads to a send, or from one. Its signed mark needs no other evidence. */
export function isOfSend({ name }: MeetingPoint): boolean {
  return name.startsWith('send ');
}

/** Whether a point rests on a Message-ID, which a sender chooses, and not on an id that a server gave. */
export function isByHeader({ name }: MeetingPoint): boolean {
  return name.startsWith('header ');
}

function bySend(scope: string, sendId: string, isHandOff: boolean): MeetingPoint {
  return near(`send ${sendId} ${scope}`, isHandOff, 0);
}

function byId(scope: string, id: string, isHandOff: boolean, minute: number): MeetingPoint {
  const point = near(`id ${id} ${scope}`, isHandOff, minute);
  if (id.length < UNIQUE_ID_LENGTH) return point;
  point.isUnique = true;
  // A transfer between KumoMTA's nodes keeps the time of the first reception.
  if (KUMOMTA_ID.test(id)) return { ...point, from: 0, to: END_OF_TIME };
  // A provider's first event, which dates its leg, can come days after it took the mail.
  if (isHandOff) point.to = END_OF_TIME;
  else point.from = 0;
  return point;
}

function byHeader(
  scope: string,
  carrier: string,
  header: string,
  isHandOff: boolean,
  minute: number,
): MeetingPoint {
  return near(`header ${carrier} <${header}> ${scope}`, isHandOff, minute);
}

function near(name: string, isHandOff: boolean, minute: number): MeetingPoint {
  const [from, to] = [minute - CLOCK_ERROR_MINUTES, minute + CLOCK_ERROR_MINUTES];
  return { name, hash: hashOf(name), isUnique: false, isHandOff, minute, from, to };
}

function hashOf(name: string): number {
  const digest = hash('sha1', name, 'binary');
  let value = 0;
  for (let at = 0; at < 5; at++) value = value * 256 + digest.charCodeAt(at);
  return value;
}

/** The carrier whose own words an answer is, whatever name its server goes by. */
function carrierBehind({ response = '' }: EventDetail): string | undefined {
  if (/^(?:250 )?Great success$/i.test(response)) return 'mailgun';
  return /^(?:250 )?2\.6\.0 message received$/.test(response) ? 'powermta' : undefined;
}

/** A date in the year 9999 would not fit in 32 bits. */
const minuteOf = remembering((time) => Math.min(Math.floor(Date.parse(time) / 60_000), 2 ** 30));
