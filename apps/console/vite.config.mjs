import path from 'node:path';
import { defineConfig } from 'vite';

/** `npx vite apps/console` reloads on each change, and takes its data from `npm start`. */
const API = 'http://127.0.0.1:4025';

/** In the head, a style sheet that is slow to come would keep the page blank. */
const stylesLast = {
  name: 'styles-last',
  transformIndexHtml: {
    order: 'post',
    handler(html) {
      const link = /<link rel="stylesheet"[^>]*>/g;
      const links = html.match(link) ?? [];
      return html.replace(link, '').replace('</body>', `${links.join('')}</body>`);
    },
  },
};

export default defineConfig({
  plugins: [stylesLast],
  cacheDir: path.join(import.meta.dirname, '../../.cache/vite'),
  server: { proxy: { '/v1': API, '/api/': API, '/docs': API, '/openapi.json': API } },
  build: {
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    // One script, so that no page has to wait for another or can miss it after an upgrade.
    chunkSizeWarningLimit: 700,
    modulePreload: { polyfill: false },
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      // The libraries' "use client" means nothing outside server rendering.
      onLog: (level, log, show) => log.code === 'MODULE_LEVEL_DIRECTIVE' || show(level, log),
    },
  },
});
