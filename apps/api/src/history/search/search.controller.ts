import { Readable } from 'node:stream';
import { Controller, Get, Param, Query, Req, StreamableFile, UseGuards } from '@nestjs/common';
import { ApiOkResponse, ApiParam } from '@nestjs/swagger';
import { idPattern, NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import { HistoryStore, type SearchPage } from '@mailtrail/history';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { CallerReach } from '../../access/caller';
import { Operation } from '../../access/operation';
import { invalid } from '../../http/api-error';
import { Abandoned, Timed } from '../../http/read-turns';
import { linkTo, UriLengthGuard } from './links';
import { searchRequestOf } from './search-request';
import { SearchErrors, SearchQuery, SearchResults } from './search.dto';

@Controller('api')
@Timed()
@UseGuards(UriLengthGuard)
export class SearchController {
  constructor(private readonly history: HistoryStore) {}

  @Get('workspaces/:workspaceId/reach/events/message')
  @Operation('read', "Search a workspace's events, newest first", SearchErrors)
  @ApiParam({ name: 'workspaceId', description: "The key's workspace, as its id or its UUID." })
  @ApiOkResponse({ type: SearchResults })
  searchWorkspace(
    @CallerReach() reach: Reach,
    @Param('workspaceId') named: string,
    @Query() query: SearchQuery,
    @Req() request: FastifyRequest,
    @Abandoned() signal: AbortSignal,
  ): Promise<StreamableFile> {
    const { workspaceId } = reach;
    if (named === workspaceId || named.toLowerCase() === uuidOf(workspaceId)) {
      return this.search(reach, query, request, signal);
    }
    if (idPattern('ws').test(named) || z.guid().safeParse(named).success)
      throw new NotFoundError('workspace');
    throw invalid({
      param: 'workspaceId',
      message: 'expected a UUID, or an id that starts with ws_',
    });
  }

  @Get('v1/events/message')
  @Operation('read', "Search events at SparkPost's path", SearchErrors)
  @ApiOkResponse({ type: SearchResults })
  async search(
    @CallerReach() reach: Reach,
    @Query() query: SearchQuery,
    @Req() request: FastifyRequest,
    @Abandoned() signal: AbortSignal,
  ): Promise<StreamableFile> {
    const page = await this.history.search(reach, searchRequestOf(query), signal);
    const body = Readable.from(toJson(page, request.url), { objectMode: false });
    return new StreamableFile(body, { type: 'application/json; charset=utf-8' });
  }
}

async function* toJson(
  { results, total, cursors }: SearchPage,
  url: string,
): AsyncIterable<string> {
  yield '{"results":[';
  let separator = '';
  for await (const chunk of results) {
    if (chunk.length === 0) continue;
    yield separator + JSON.stringify(chunk).slice(1, -1);
    separator = ',';
  }
  const links = Object.entries(cursors).map(([name, cursor]) => [name, linkTo(url, cursor)]);
  yield `],"total_count":${total},"links":${JSON.stringify(Object.fromEntries(links))}}`;
}
