import { InputError, storableText } from '@mailtrail/events';
import type { Send } from '../send';
import type { LinkKind, Tracked } from '../tracking-links';
import { scanHtml, type Attribute } from './scan-html';

/** Each costs every recipient a signature. */
export const MAX_LINKS = 2000;
/** A longer URL would make a link that proxies refuse. It is left as it is. */
const MAX_TRACKED_URL_BYTES = 4000;
const UNSUBSCRIBE_URL = /\{\{ ?unsubscribe_url ?\}\}/;

/** A place for a link that differs from one recipient to the next. */
export interface Slot extends Pick<Tracked, 'isAmp' | 'url' | 'linkName'> {
  kind: LinkKind;
}

/** A body, read once and then filled in for each recipient. */
export type BodyTemplate = (string | Slot)[];

interface Edit {
  start: number;
  end: number;
  parts: BodyTemplate;
}

export function textTemplate(text: string): BodyTemplate {
  return text
    .split(UNSUBSCRIBE_URL)
    .flatMap((piece, index): BodyTemplate =>
      index === 0 ? [piece] : [{ kind: 'unsubscribe' }, piece],
    );
}

export function htmlTemplate(
  html: string,
  { track_opens, track_clicks }: Pick<Send, 'track_opens' | 'track_clicks'>,
  isAmp = false,
): BodyTemplate {
  const { anchors, bodyEnd } = scanHtml(html);
  const edits = track_clicks ? anchors.flatMap((anchor) => trackedLink(anchor, isAmp) ?? []) : [];
  if (track_opens) edits.push({ start: bodyEnd, end: bodyEnd, parts: pixel(isAmp) });

  let done = 0;
  const edited = edits
    .sort((a, b) => a.start - b.start)
    .flatMap(({ start, end, parts }) => {
      const before = textTemplate(html.slice(done, start));
      done = end;
      return [...before, ...parts];
    });
  return [...edited, ...textTemplate(html.slice(done))];
}

/** Throws an InputError if there are too many links to sign. */
export function fillIn(template: BodyTemplate, linkFor: (slot: Slot) => string): string {
  const links = template.filter((part) => typeof part !== 'string' && part.kind !== 'open').length;
  if (links > MAX_LINKS) {
    throw new InputError(`a body has ${links} links to track, and the limit is ${MAX_LINKS}`);
  }
  return template.map((part) => (typeof part === 'string' ? part : linkFor(part))).join('');
}

function trackedLink(anchor: Map<string, Attribute>, isAmp: boolean): Edit | undefined {
  const href = anchor.get('href');
  if (!href || anchor.has('data-no-track')) return undefined;
  const url = href.value.trim();
  // Braces are filled in later: by the unsubscribe link, or in the inbox by an AMP template.
  if (!/^https?:\/\//i.test(url) || url.includes('{{')) return undefined;
  if (Buffer.byteLength(url) > MAX_TRACKED_URL_BYTES || !URL.canParse(url)) return undefined;

  const name = anchor.get('data-link-name')?.value;
  const linkName = name ? storableText(name, 100) : undefined;
  const slot: Slot = { kind: 'click', isAmp, url: storableText(url, url.length), linkName };
  return { start: href.start, end: href.end, parts: ['href="', slot, '"'] };
}

function pixel(isAmp: boolean): BodyTemplate {
  const slot: Slot = { kind: 'open', isAmp };
  return isAmp
    ? ['<amp-img src="', slot, '" width="1" height="1" alt=""></amp-img>']
    : ['<img src="', slot, '" width="1" height="1" alt="" style="border:0">'];
}
