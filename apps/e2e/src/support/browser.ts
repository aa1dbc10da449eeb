import fs from 'node:fs';
import path from 'node:path';
import axe from 'axe-core';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome'];
const WAIT_LIMIT = 20_000;

export interface Tab {
  page: Page;
  /** Errors, breaches of the content security policy, alerts and requests to other origins. */
  complaints: string[];
}

export function launchChromium(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => PROGRAMS.map((program) => path.join(folder, program)))
    .find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error(`none of ${PROGRAMS.join(', ')} is on the PATH`);
  return chromium.launch({ executablePath, args: ['--disable-gpu'] });
}

/** A tab with storage of its own. */
export async function openTab(
  browser: Browser,
  origin: string,
  device?: BrowserContextOptions,
): Promise<Tab> {
  const page = await browser.newPage({
    baseURL: origin,
    timezoneId: 'UTC',
    reducedMotion: 'reduce',
    ...device,
  });
  page.setDefaultTimeout(WAIT_LIMIT);

  const complaints: string[] = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  // Chromium reports a breach of the policy here too.
  page.on('console', (message) => {
    if (message.type() === 'error') complaints.push(message.text());
  });
  page.on('dialog', (dialog) => {
    complaints.push(`a script showed "${dialog.message()}"`);
    void dialog.dismiss();
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) complaints.push(`asked for ${request.url()}`);
  });
  return { page, complaints };
}

/** What axe finds wrong with the page as it stands: a rule and an element for each. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  if (await page.evaluate('!globalThis.axe')) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    'axe.run({ resultTypes: ["violations"], preload: false })',
  );
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary = '' }) => `${id}: ${html} ${failureSummary}`),
  );
}

/** The page, if it scrolls sideways, and the cells whose content runs into the next. */
export function overflows(page: Page): Promise<string[]> {
  return page.evaluate(`[...document.querySelectorAll('html, td')]
    .filter((box) => box.scrollWidth > box.clientWidth + 4)
    .map((box) => 'too wide: ' + box.tagName + ' ' + box.textContent.slice(0, 80))`);
}
