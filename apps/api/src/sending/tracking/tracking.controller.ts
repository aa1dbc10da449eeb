import { Controller, Get, Post, Res } from '@nestjs/common';
import { SendKeys, type LinkKind, type Tracked } from '@mailtrail/sending';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { OpenOperation } from '../../access/operation';
import { StreamedBody, streamOf } from '../../http/bodies';
import { askToUnsubscribe, BAD_LINK, sendPage, TRY_AGAIN, unsubscribed } from './pages';
import { VisitRecorder } from './visit-recorder';

/** A transparent GIF of one pixel. */
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');
/** RFC 8058 allows the field in either of the two form encodings. */
const ONE_CLICK = /List-Unsubscribe(?:=|"?\r?\n(?:.+\r?\n)*\r?\n)One-Click/i;
const MAX_FORM_BYTES = 2048;

/** Mail programs add parameters of their own. */
const linkQuery = z.looseObject({ m: z.string() });

/** The links in sent mail. They take no key, since each carries its own signature. */
@Controller('t')
export class TrackingController {
  constructor(
    private readonly keys: SendKeys,
    private readonly recorder: VisitRecorder,
  ) {}

  @Get('open')
  @OpenOperation('The tracking pixel')
  async open(@Res() reply: FastifyReply): Promise<void> {
    const tracked = this.follow('open', reply);
    if (!tracked) return;
    await this.recorder.visit('email.opened', tracked, reply.request);
    reply.type('image/gif').send(PIXEL);
  }

  @Get('click')
  @OpenOperation('Follow a tracked link')
  async click(@Res() reply: FastifyReply): Promise<void> {
    const tracked = this.follow('click', reply);
    if (!tracked) return;
    await this.recorder.visit('email.clicked', tracked, reply.request);
    // Parsed, since a header cannot hold every character that a link can.
    reply.redirect(new URL(tracked.url ?? '').href, 302);
  }

  @Get('unsubscribe')
  @OpenOperation('Ask whether to unsubscribe; it changes nothing, since scanners follow links')
  ask(@Res() reply: FastifyReply): void {
    const tracked = this.follow('unsubscribe', reply);
    if (tracked) sendPage(reply, 200, askToUnsubscribe(tracked.recipient));
  }

  @Post('unsubscribe')
  @StreamedBody('A form. With `List-Unsubscribe=One-Click` it is an RFC 8058 request.')
  @OpenOperation('Unsubscribe')
  async unsubscribe(@Res() reply: FastifyReply): Promise<void> {
    const tracked = this.follow('unsubscribe', reply);
    if (!tracked) return;
    const isOneClick = ONE_CLICK.test(await formOf(reply.request));
    const type = isOneClick ? 'email.list_unsubscribed' : 'email.unsubscribed';
    const isKept = await this.recorder.unsubscribe(type, tracked);
    if (isKept) sendPage(reply, 200, unsubscribed(tracked.recipient));
    else sendPage(reply, 503, TRY_AGAIN);
  }

  /** Answers a link that is not ours itself, and then gives nothing. */
  private follow(kind: LinkKind, reply: FastifyReply): Tracked | undefined {
    reply.headers({
      'Cache-Control': 'no-store',
      'Referrer-Policy': 'no-referrer',
      'X-Robots-Tag': 'noindex',
    });
    const token = linkQuery.safeParse(reply.request.query).data?.m;
    const tracked = token === undefined ? undefined : this.keys.links.read(kind, token);
    if (!tracked) sendPage(reply, 404, BAD_LINK);
    return tracked;
  }
}

async function formOf(request: FastifyRequest): Promise<string> {
  let form = '';
  for await (const chunk of streamOf(request)) {
    form += chunk.toString('latin1');
    if (form.length >= MAX_FORM_BYTES) break;
  }
  return form.slice(0, MAX_FORM_BYTES);
}
