import type { FastifyReply } from 'fastify';

const STYLE =
  'body{font:1rem/1.5 system-ui,sans-serif;max-width:30rem;margin:15vh auto;padding:0 1.5rem}' +
  'b{overflow-wrap:anywhere}button{font:inherit;padding:.6rem 1.4rem;cursor:pointer}';

export interface HtmlPage {
  title: string;
  /** HTML. */
  body: string;
}

const escape = (text: string): string => text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);

export const askToUnsubscribe = (address: string): HtmlPage => ({
  title: 'Unsubscribe',
  body:
    `<p>Stop marketing mail from this sender to <b>${escape(address)}</b>?</p>` +
    '<form method="post"><button>Unsubscribe</button></form>',
});

export const unsubscribed = (address: string): HtmlPage => ({
  title: 'You are unsubscribed',
  body:
    `<p>This sender's marketing mail to <b>${escape(address)}</b> will stop. ` +
    'You may still get receipts and notices about your account.</p>',
});

export const BAD_LINK: HtmlPage = {
  title: 'This link is not valid',
  body: '<p>It may have been cut short. Try it again from the mail that it came in.</p>',
};

export const TRY_AGAIN: HtmlPage = {
  title: 'Please try again',
  body: '<p>Your request could not be saved just now. Reload this page in a minute.</p>',
};

export function sendPage(reply: FastifyReply, status: number, { title, body }: HtmlPage): void {
  reply
    .code(status)
    .type('text/html; charset=utf-8')
    .header(
      'Content-Security-Policy',
      "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
    )
    .send(
      '<!doctype html><html lang="en"><meta charset="utf-8">' +
        '<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">' +
        `<title>${title}</title><style>${STYLE}</style><main><h1>${title}</h1>${body}</main></html>`,
    );
}
