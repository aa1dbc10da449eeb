import fs from 'node:fs';
import path from 'node:path';
import type { ApiClient } from '@mailtrail/testing';
import type { Build } from './build';

/** The keys of an OpenAPI document that name nothing which a client sends or reads. */
const NOT_NAMES = ['description', 'summary', 'title', 'example', 'examples', 'tags', 'required'];

type Node = Record<string, unknown>;

/** Every route, parameter, status, field and enumerated value, each as its path in the document. */
export async function apiNames(api: ApiClient): Promise<string[]> {
  const document = (await api.get('/openapi.json')) as {
    paths: Node;
    components: { schemas: Node };
  };

  function* namesIn(value: unknown, at: string, within: string[]): Generator<string> {
    if (typeof value !== 'object' || value === null) return;
    if (Array.isArray(value)) {
      for (const item of value) yield* namesIn(item, at, within);
      return;
    }
    const { $ref, name, properties = {}, enum: values = [], ...rest } = value as Node;
    // A schema's own name reaches no client, so its content stands in for it.
    if (typeof $ref === 'string' && !within.includes($ref)) {
      yield* namesIn(document.components.schemas[path.basename($ref)], at, [...within, $ref]);
    }
    const here = typeof name === 'string' ? `${at} ?${name}` : at;
    yield here;
    for (const allowed of values as unknown[]) yield `${here}=${String(allowed)}`;
    for (const [field, schema] of Object.entries(properties as Node)) {
      yield* namesIn(schema, `${here}.${field}`, within);
    }
    for (const [key, inner] of Object.entries(rest)) {
      if (NOT_NAMES.includes(key)) continue;
      yield* namesIn(inner, /^(?:all|any|one)Of$/.test(key) ? here : `${here} ${key}`, within);
    }
  }
  return [...new Set(namesIn(document.paths, '', []))];
}

export async function metricNames(api: ApiClient): Promise<string[]> {
  return ((await api.get('/metrics')) as string).match(/(?<=^# TYPE ).*/gm) ?? [];
}

/** Every command and flag, as `--help` lists them. */
export async function commandNames(build: Build, command: string[] = []): Promise<string[]> {
  const help = await build.run([...command, '--help']);
  const [options = '', commands = ''] = help.split('\nCommands:\n');
  const flags = options.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm) ?? [];
  const names = flags.map((flag) => [...command, flag].join(' '));
  for (const inner of commands.match(/(?<=^ {2})(?!help)[a-z-]+/gm) ?? []) {
    names.push(...(await commandNames(build, [...command, inner])));
  }
  return names;
}

/** The variables that the manual names. Each version has a test that these are all of its settings. */
export function settingNames(build: Build): string[] {
  const docs = path.join(build.folder, 'docs');
  return fs
    .readdirSync(docs, { recursive: true, encoding: 'utf8' })
    .filter((page) => page.endsWith('.md'))
    .flatMap(
      (page) => fs.readFileSync(path.join(docs, page), 'utf8').match(/MAILTRAIL_[A-Z_]+/g) ?? [],
    );
}
