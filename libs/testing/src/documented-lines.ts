import { readFileSync } from 'node:fs';
import path from 'node:path';

/** The lines with which the manual has an MTA log its headers. */
export function documentedLines(mta: string): string {
  const page = readFileSync(path.join(__dirname, `../../../docs/sources/${mta}.md`), 'utf8');
  const lines = /## Logging headers\n.*?```\w+\n(.*?)\n```/s.exec(page)?.[1];
  if (lines === undefined) throw new Error(`the page on ${mta} has no lines for logging headers`);
  return lines;
}

/** The same, cut at each comment, which says where the next lines go. */
export function documentedParts(mta: string): string[] {
  return documentedLines(mta)
    .split(/^# .*\n/m)
    .slice(1);
}
