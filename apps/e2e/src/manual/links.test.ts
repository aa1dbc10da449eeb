import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '@mailtrail/testing';

const PAGES = [
  'README.md',
  ...fs.readdirSync(path.join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

const withoutCodeBlocks = (page) =>
  fs.readFileSync(path.join(ROOT, page), 'utf8').replace(/^ *```.*?^ *```/gms, '');

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  return [...withoutCodeBlocks(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page) {
  return [...withoutCodeBlocks(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ file: file ? path.join(path.dirname(page), file) : page, anchor }),
  );
}

const resolves = ({ file, anchor }) =>
  fs.existsSync(path.join(ROOT, file)) && (!anchor || anchorsOf(file).includes(anchor));

test('every relative link of the manual leads to a file, and to a heading if it names one', () => {
  const links = PAGES.flatMap((page) => linksOf(page).map((link) => ({ page, ...link })));

  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ file }) => file);

  expect(PAGES.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});
