import type { MessageRow } from './rows';

/** The address that a reader sees: the From header's where known, else the envelope's. */
export function authorOf(message: Pick<MessageRow, 'labels' | 'sender'>): string | undefined {
  return message.labels?.header_from || message.sender || undefined;
}
