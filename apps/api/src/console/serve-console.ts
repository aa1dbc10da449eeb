import { NotFoundError } from '@mailtrail/events';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { BuiltFiles, type BuiltFile } from './built-files';
import { isPageRequest } from './is-page-request';
import { CONSOLE_SECTIONS, hasPage } from './sections';

/** Trusted Types with no policy means that no string can become markup or script at all. */
const POLICY = [
  "default-src 'none'",
  ...['script', 'font', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

const GUARDS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

const files = new BuiltFiles();

/** Serves the console's one page at each of its addresses, and the files that the page loads. */
export function serveConsole(server: FastifyInstance): void {
  const paths = CONSOLE_SECTIONS.flatMap((section) => [`/${section}`, `/${section}/*`]);
  for (const path of ['/', ...paths]) {
    server.get(path, async (request, reply) =>
      send(request, reply.code(hasPage(request.url) ? 200 : 404), await files.page(), 'no-cache'),
    );
  }
  server.addHook('onRequest', (request, reply, done) => {
    if (request.is404) answerUnknown(request, reply, done);
    else done();
  });
  // An asset's name holds the hash of its content.
  server.get<{ Params: { name: string } }>('/assets/:name', async (request, reply) =>
    send(request, reply, await files.asset(request.params.name), 'max-age=31536000, immutable'),
  );
}

/** Gives a browser the console, which says that there is no such page. */
export function answerUnknown(
  request: FastifyRequest,
  reply: FastifyReply,
  otherwise: () => void,
): void {
  const found = isPageRequest(request) ? files.page() : Promise.resolve(undefined);
  found.then(
    (page) => (page ? reply.code(404).send(send(request, reply, page, 'no-store')) : otherwise()),
    () => otherwise(),
  );
}

function send(
  request: FastifyRequest,
  reply: FastifyReply,
  file: BuiltFile | undefined,
  caching: string,
): Buffer {
  if (!file) throw new NotFoundError('file');
  const styles = ["'self'", ...file.styleHashes].join(' ');
  reply.header('Content-Security-Policy', `${POLICY}; style-src ${styles}`);
  reply.headers({ ...GUARDS, 'Cache-Control': caching, Vary: 'Accept-Encoding' }).type(file.type);
  const takesGzip = /\bgzip\b(?!;\s*q=0(?:\.0*)?(?![.\d]))/.test(
    request.headers['accept-encoding'] ?? '',
  );
  if (!takesGzip || !file.gzipped) return file.content;
  reply.header('Content-Encoding', 'gzip');
  return file.gzipped;
}
