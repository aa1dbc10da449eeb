import type { Server } from 'node:http';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { servedUrl, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';

/** Where the outside world reaches this API. A request's Host header is never believed for it. */
@Injectable()
export class PublicUrl implements OnModuleInit {
  private served = '';

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly http: HttpAdapterHost,
  ) {}

  /** A server that is stopping has no address any more, and still has requests in hand. */
  onModuleInit(): void {
    const server = this.http.httpAdapter.getHttpServer() as Server;
    server.once('listening', () => (this.served = servedUrl(this.settings.host, server)));
  }

  /** With no slash at its end. */
  get base(): string {
    return this.settings.publicUrl ?? this.served;
  }
}
