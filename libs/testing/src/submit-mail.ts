import { createTransport } from 'nodemailer';

export interface Mail {
  from?: string;
  to: string[];
  subject?: string;
  messageId?: string;
  headers?: Record<string, string>;
  /** The whole message, in the place of one that is made of the other fields. */
  raw?: string;
}

interface Refusals {
  rejectedErrors?: { recipient?: string; response?: string }[];
}

/** Submits a message over SMTP, and gives the reply to each recipient that the server refused. */
export async function submitMail(
  { address, port }: { address: string; port: number },
  { from = 'app@example.org', ...mail }: Mail,
): Promise<Record<string, string>> {
  const client = createTransport({ host: address, port, ignoreTLS: true });
  const { rejectedErrors = [] }: Refusals = await client
    .sendMail({ from, text: 'Hello.', ...mail })
    .catch((error: unknown) => {
      if ((error as Refusals).rejectedErrors) return error as Refusals;
      throw error;
    });
  return Object.fromEntries(
    rejectedErrors.map(({ recipient = '', response = '' }) => [recipient, response]),
  );
}
