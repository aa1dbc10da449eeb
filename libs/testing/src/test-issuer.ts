import path from 'node:path';
import { Child } from './child';

const CLIENT = { client_id: 'mailtrail', client_secret: 'a-secret_with.signs' };

/** oidc-provider, in a process of its own, since it is an ES module that Jest cannot load. */
export class TestIssuer {
  private constructor(
    readonly url: string,
    private readonly child: Child,
  ) {}

  static async start(redirectUri: string): Promise<TestIssuer> {
    const client = JSON.stringify({ ...CLIENT, redirect_uris: [redirectUri] });
    const child = new Child(process.execPath, [path.join(__dirname, 'oidc-provider.mjs'), client]);
    const [, url = ''] = await child.prints(/Listening at (\S+)\n/);
    return new TestIssuer(url, child);
  }

  get settings(): NodeJS.ProcessEnv {
    return {
      MAILTRAIL_OIDC_ISSUER: this.url,
      MAILTRAIL_OIDC_CLIENT_ID: CLIENT.client_id,
      MAILTRAIL_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    };
  }

  /** Does what a browser would at the provider's page, and gives the address it is sent back to. */
  async signIn(page: string | URL, login: string): Promise<URL> {
    const cookies: string[] = [];
    let next = new URL(page);
    while (next.origin === this.url) {
      const isForm = next.pathname.startsWith('/interaction/');
      const { headers, status } = await fetch(next, {
        redirect: 'manual',
        headers: { cookie: cookies.join('; ') },
        ...(isForm && { method: 'POST', body: new URLSearchParams({ login }) }),
      });
      cookies.unshift(...headers.getSetCookie().map((cookie) => cookie.replace(/;.*/, '')));
      const location = headers.get('location');
      if (!location) throw new Error(`the provider answered ${status} at ${next.href}`);
      next = new URL(location, next);
    }
    return next;
  }

  stop(): Promise<unknown> {
    return this.child.stop();
  }
}
