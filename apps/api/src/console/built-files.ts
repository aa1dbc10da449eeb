import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

export interface BuiltFile {
  type: string;
  content: Buffer;
  gzipped?: Buffer;
  /** Of a page's own styles, as a content security policy names them. */
  styleHashes: string[];
}

/** This file runs from dist/, except in tests, where it runs from its source. */
const TREE = path.join(__dirname, '../../../..');
const FOLDER = path.join(TREE, __filename.endsWith('.ts') ? 'dist' : '', 'console');

const TYPES: Partial<Record<string, string>> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};
const ASSET_NAME = /^[\w-]{1,200}\.\w{1,10}$/;

/** Reads what the console's build wrote. */
export class BuiltFiles {
  private readonly assets = new Map<string, BuiltFile>();

  /** Read each time, so that it never names the assets of a build that has been replaced. */
  page(): Promise<BuiltFile | undefined> {
    return read('index.html');
  }

  async asset(name: string): Promise<BuiltFile | undefined> {
    if (!ASSET_NAME.test(name)) return undefined;
    const file = this.assets.get(name) ?? (await read(`assets/${name}`));
    if (file) this.assets.set(name, file);
    return file;
  }
}

async function read(name: string): Promise<BuiltFile | undefined> {
  const type = TYPES[path.extname(name)];
  if (!type) return undefined;
  try {
    const content = await readFile(path.join(FOLDER, name));
    const gzipped = type.startsWith('text/') ? await promisify(gzip)(content) : undefined;
    return {
      type,
      content,
      gzipped,
      styleHashes: name.endsWith('.html') ? hashStyles(content) : [],
    };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function hashStyles(page: Buffer): string[] {
  return [...page.toString().matchAll(/<style>(.*?)<\/style>/gs)].map(
    ([, css = '']) => `'sha256-${createHash('sha256').update(css).digest('base64')}'`,
  );
}
