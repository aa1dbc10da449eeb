import { eventually, type ApiClient } from '@mailtrail/testing';
import type { Browser, Locator, Page } from 'playwright-core';
import { launchChromium, openTab } from './browser';
import { startStack, type Stack, type Tenant } from './stack';

export interface Hold {
  /** Settles when a request has been stopped. */
  reached: Promise<void>;
  release(): void;
}

/** A test file's console: one stack and browser, and for each test a workspace and a tab. */
export class TestConsole {
  stack!: Stack;
  tenant!: Tenant;
  api!: ApiClient;
  page!: Page;
  private browser?: Browser;
  private complaints: string[] = [];

  async start(env?: NodeJS.ProcessEnv): Promise<void> {
    [this.browser, this.stack] = await Promise.all([launchChromium(), startStack(env)]);
  }

  async open(): Promise<void> {
    this.tenant = await this.stack.tenant();
    this.api = this.tenant.api;
    const tab = await openTab(this.browser as Browser, this.stack.running.url);
    ({ page: this.page, complaints: this.complaints } = tab);
  }

  /** Gives the tab's complaints, apart from the line that Chromium logs for each failed request. */
  async close(): Promise<string[]> {
    await this.page.close();
    return this.complaints.filter((text) => !text.startsWith('Failed to load resource'));
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    await this.stack.stop();
  }

  async visit(path: string): Promise<void> {
    await this.page.goto(`${path}#key=${this.api.key}`);
  }

  get dialog(): Locator {
    return this.page.getByRole('dialog');
  }

  button(name: string, within: Page | Locator = this.page): Locator {
    return within.getByRole('button', { name, exact: true });
  }

  /** Keeps the matching requests from the server until they are released. */
  async hold(url: string | RegExp, method = 'GET'): Promise<Hold> {
    const hold = {} as Hold;
    const released = new Promise<void>((resolve) => (hold.release = resolve));
    let reach: () => void;
    hold.reached = new Promise((resolve) => (reach = resolve));
    await this.page.route(url, async (route) => {
      if (route.request().method() === method) {
        reach();
        await released;
      }
      await route.fallback();
    });
    return hold;
  }
}

export function shows(locator: Locator, text: string | RegExp): Promise<void> {
  return eventually(async () => {
    const shown = await locator.innerText();
    const isShown = typeof text === 'string' ? shown.includes(text) : text.test(shown);
    if (!isShown) throw new Error(`"${String(text)}" is not in: ${shown}`);
  }, 20_000);
}
