import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { HistoryStore } from '@mailtrail/history';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../../http/api-error';

const MAX_URI_LENGTH = 4096;

/** The request's own URI with another cursor. The rest stays as the client wrote it. */
export function linkTo(url: string, cursor: string): string {
  const [path = '', query = ''] = url.split(/\?(.*)/s);
  const others = query.split('&').filter((pair) => pair && !pair.startsWith('cursor='));
  return `${path}?${[`cursor=${cursor}`, ...others].join('&')}`;
}

@Injectable()
export class UriLengthGuard implements CanActivate {
  constructor(private readonly history: HistoryStore) {}

  canActivate(context: ExecutionContext): boolean {
    const { url } = context.switchToHttp().getRequest<FastifyRequest>();
    // A cursor of ours is not counted, or a search near the limit could not follow its own links.
    const [pair = '', cursor = ''] = /[?&]cursor=([^&]*)/.exec(url) ?? [];
    if (url.length - (this.history.isSearchCursor(cursor) ? pair.length : 0) <= MAX_URI_LENGTH)
      return true;
    throw new ApiError(
      414,
      'uri_too_long',
      `The URI is over ${MAX_URI_LENGTH} characters. Split the search into several.`,
    );
  }
}
