import { Injectable } from '@nestjs/common';
import { TOPICS } from '@mailtrail/events';
import { LOG_FORMATS, type LogPiece } from '@mailtrail/sources';
import { Stream, type NewRecord } from '@mailtrail/stream';
import { headersOf, type RawInput } from './raw-record';

/** In characters. A record is read in one go, while other workspaces wait. A longer line goes alone. */
const RECORD_LENGTH = 60_000;

/** The way in for input that did not come by Kafka: it puts them on the raw topic. */
@Injectable()
export class Intake {
  constructor(private readonly stream: Stream) {}

  /** Resolves once the input is durable. Lines are keyed by host, which keeps each host's in order. */
  accept(raw: RawInput): Promise<void> {
    const { workspaceId } = raw;
    const headers = headersOf(raw);
    if (raw.format === 'mail') {
      return this.stream.publish(TOPICS.raw, [
        { key: 'mail', headers, value: raw.mail, workspaceId },
      ]);
    }
    const cut = headersOf({ ...raw, hasMore: true });
    const records = [...linesByHost(raw)].flatMap(([key, lines]) =>
      joinLines(lines).map((text, index, all): NewRecord => ({
        key,
        headers: index < all.length - 1 ? cut : headers,
        value: Buffer.from(text),
        workspaceId,
      })),
    );
    return this.stream.publish(TOPICS.raw, records);
  }
}

function linesByHost({ format, lines }: LogPiece): Map<string, string[]> {
  const byHost = new Map<string, string[]>();
  let host = '';
  for (const line of lines) {
    host = LOG_FORMATS[format].hostOf(line) ?? host;
    const known = byHost.get(host);
    if (known) known.push(line);
    else byHost.set(host, [line]);
  }
  return byHost;
}

function joinLines(lines: string[]): string[] {
  const texts: string[] = [];
  let text = '';
  for (const line of lines) {
    if (text && text.length + line.length > RECORD_LENGTH) {
      texts.push(text);
      text = '';
    }
    text += `${line}\n`;
  }
  return text ? [...texts, text] : texts;
}
