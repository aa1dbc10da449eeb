import { Inject, Injectable } from '@nestjs/common';
import { timeOf } from '@mailtrail/events';
import { composeMail, type Draft } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import {
  fillIn,
  htmlTemplate,
  textTemplate,
  type BodyTemplate,
  type Slot,
} from '../rules/body/body-template';
import type { Content, Send, SendRecipient } from '../rules/send';
import { SendKeys } from '../send-keys';
import { dkimKeyFor, loadDkimKeys, type ConfiguredKey } from './dkim-keys';

type Templates = Partial<Record<'text' | 'html' | 'amp', BodyTemplate>>;

export interface BuiltMail {
  envelope: { from: string; to: string };
  mail: Buffer;
}

/** Makes one recipient's copy, with its own links and return path. */
@Injectable()
export class MailBuilder {
  private readonly dkimKeys: ConfiguredKey[];
  private readonly templates = new WeakMap<Content, Templates>();

  constructor(
    private readonly keys: SendKeys,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.dkimKeys = loadDkimKeys(settings);
  }

  async build(send: Send, content: Content, recipient: SendRecipient): Promise<BuiltMail> {
    const copy = {
      workspaceId: send.workspace_id,
      emailId: send.id,
      recipient: recipient.address,
      subaccountId: send.labels.subaccount_id,
    };
    const linkFor = ({ kind, ...slot }: Slot): string =>
      this.keys.links.url(content.public_url, kind, { ...copy, ...slot });
    const { text, html, amp } = this.templatesOf(send, content);

    const draft: Draft = {
      messageId: send.message_id_header,
      date: new Date(timeOf(send.id)),
      from: send.from,
      to: send.to,
      cc: send.cc,
      replyTo: send.reply_to,
      subject: send.subject,
      text: text && fillIn(text, linkFor),
      html: html && fillIn(html, linkFor),
      amp: amp && fillIn(amp, linkFor),
      headers: content.headers,
      unsubscribeUrl: send.category === 'marketing' ? linkFor({ kind: 'unsubscribe' }) : undefined,
      attachments: content.attachments,
    };
    return {
      envelope: { from: this.returnPath(send, recipient), to: recipient.address },
      mail: await composeMail(draft, dkimKeyFor(send, this.dkimKeys)),
    };
  }

  private returnPath(send: Send, { position }: SendRecipient): string {
    const { returnPath = send.from.email } = this.settings;
    if (returnPath === 'unsigned') return send.from.email;
    return this.keys.marks.returnPath(send, position, returnPath);
  }

  private templatesOf(send: Send, content: Content): Templates {
    const { text, html, amp_html } = content;
    const templates = this.templates.get(content) ?? {
      text: text ? textTemplate(text) : undefined,
      html: html ? htmlTemplate(html, send) : undefined,
      amp: amp_html ? htmlTemplate(amp_html, send, true) : undefined,
    };
    this.templates.set(content, templates);
    return templates;
  }
}
