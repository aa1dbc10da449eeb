import type { SendRequest } from './send-request';

export const MAX_CONTENT_BYTES = 20 * 1024 * 1024;

/** If the content is too large in all, names its largest field. Attachments count as base64. */
export function oversizedField(request: SendRequest): string | undefined {
  const sizes = {
    html: Buffer.byteLength(request.html ?? ''),
    text: Buffer.byteLength(request.text ?? ''),
    amp_html: Buffer.byteLength(request.amp_html ?? ''),
    attachments: request.attachments.reduce((sum, { content }) => sum + content.length, 0),
  };
  if (Object.values(sizes).reduce((sum, size) => sum + size) <= MAX_CONTENT_BYTES) return undefined;
  return Object.entries(sizes).sort(([, a], [, b]) => b - a)[0]?.[0];
}
