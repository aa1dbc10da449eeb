import 'reflect-metadata';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Module,
  type DynamicModule,
  type INestApplicationContext,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { getDataSourceToken } from '@nestjs/typeorm';
import { Database, SecretBox, TimedReads } from '@mailtrail/database';
import { newId } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import { Gaps, Stream } from '@mailtrail/stream';
import type { FastifyServerOptions } from 'fastify';
import { Registry } from 'prom-client';
import { closerOf } from './close-server';
import { addHealthRoutes } from './health-routes';
import { gapWatch } from './lag/gap-watch';
import { Lag } from './lag/lag';
import { subscriptionsOf } from './lag/subscriptions';
import { Logger } from './logger';
import { PipelineLatency } from './metrics/latency';
import { addServiceMetrics } from './metrics/service-metrics';
import { RateCounters } from './rate-counters';
import { readinessOf } from './readiness';
import { servedUrl } from './served-url';
import { SETTINGS } from './settings-token';
import { BatchTransport } from './transport/batch-transport';

export interface Service {
  module: Type;
  /** It injects `SecretBox`, and so cannot run without the secret key. */
  usesSecrets?: boolean;
  /** It reports the lag of every consumer group, and not only of its own. */
  watchesAllGroups?: boolean;
  /** For a service with routes of its own: server options, and set-up before the routes are added. */
  http?: { options: FastifyServerOptions; configure(app: NestFastifyApplication): void };
}

/** What every service may inject, by these classes and by `SETTINGS`. */
export interface Resources {
  settings: Settings;
  logger: Logger;
  database: Database;
  stream: Stream;
  secrets?: SecretBox;
}

export interface RunningServices {
  url: string;
  app: INestApplicationContext;
  /** Turns unready, and finishes the requests and batches in hand. The resources stay open. */
  stop(): Promise<void>;
}

@Module({})
class ResourcesModule {}

@Module({})
class RootModule {}

/** Runs one service or several in this process, behind one HTTP port. */
export async function runServices(
  services: Service[],
  resources: Resources,
): Promise<RunningServices> {
  const { host, port, trustedProxies } = resources.settings;
  const registry = new Registry();
  const counters = new RateCounters(resources.settings.redisUrl, resources.logger);
  const transport = new BatchTransport(resources, registry);
  const isWatched = (group: string): boolean =>
    services.some(({ watchesAllGroups }) => watchesAllGroups) || transport.consumes(group);
  const watched = (): [string, string[]][] =>
    [...subscriptionsOf(resources.settings)].filter(([group]) => isWatched(group));
  const lag = new Lag(resources.stream, watched);
  const watch = gapWatch(resources, watched);
  const readiness = readinessOf(resources, transport);
  addServiceMetrics(registry, readiness, lag, new Gaps(resources.database));
  const http = services.find((service) => service.http)?.http;

  const app = await NestFactory.create<NestFastifyApplication>(
    {
      module: RootModule,
      imports: [
        provide(resources, registry, counters, lag),
        ...services.map(({ module }) => module),
      ],
    },
    new FastifyAdapter({
      genReqId: () => newId('req'),
      trustProxy: trustedProxies.length > 0 && trustedProxies,
      ...http?.options,
    }),
    { logger: false, abortOnError: false, bodyParser: false },
  );
  const server = app.getHttpAdapter().getInstance();
  const closeServer = closerOf(server);
  const stopping = new AbortController();
  addHealthRoutes(server, readiness, registry, stopping.signal);
  http?.configure(app);
  const consumers = app.connectMicroservice({ strategy: transport });

  const stop = async (): Promise<void> => {
    stopping.abort();
    // A look that hangs is not worth waiting for.
    void watch?.stop();
    // The port stays open meanwhile, so that a load balancer can learn that this copy is leaving.
    await Promise.all([transport.close(), sleep(resources.settings.shutdownDelay)]);
    await closeServer();
    await app.close();
    counters.close();
  };
  try {
    await app.listen(port, host);
    await consumers.listen();
    watch?.start();
  } catch (error) {
    await stop();
    throw error;
  }

  return { url: servedUrl(host, app.getHttpServer()), app, stop };
}

function provide(
  { settings, logger, database, stream, secrets }: Resources,
  registry: Registry,
  counters: RateCounters,
  lag: Lag,
): DynamicModule {
  const providers = [
    { provide: SETTINGS, useValue: settings },
    { provide: Logger, useValue: logger },
    { provide: Database, useValue: database },
    // `TypeOrmModule.forFeature` takes its repositories from this. `forRoot` is not used, since it
    // closes the pool when the application stops, and the pool has other users.
    { provide: getDataSourceToken(), useValue: database.source },
    { provide: TimedReads, useValue: TimedReads.within(database, settings) },
    { provide: Stream, useValue: stream },
    { provide: Registry, useValue: registry },
    { provide: Lag, useValue: lag },
    { provide: PipelineLatency, useValue: new PipelineLatency(registry) },
    { provide: RateCounters, useValue: counters },
    ...(secrets ? [{ provide: SecretBox, useValue: secrets }] : []),
  ];
  return { module: ResourcesModule, global: true, providers, exports: providers };
}
