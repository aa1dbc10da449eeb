import { freePort } from '@mailtrail/database';
import { ApiClient, WebhookReceiver } from '@mailtrail/testing';
import { ApiKeys, generateApiKey, SCOPES, Workspaces } from '@mailtrail/workspaces';
import type { Cluster } from './cluster';
import { Dice } from './dice';
import type { Gate } from './gate';
import type { Ledger } from './ledger';
import { LinkFollower } from './link-follower';
import { LoadBalancer } from './load-balancer';
import { IDENTITIES, MailClient } from './mail-client';
import { WebhookWitness } from './webhook-witness';

const CLIENTS = 3;

interface Setting {
  cluster: Cluster;
  ledger: Ledger;
  seed: number;
  aborted: AbortSignal;
}

/** A workspace of its own that sends mail, with its clients, readers and webhook endpoint. */
export class MailTraffic {
  private constructor(
    /** One copy of the API, for when the faults are over. */
    readonly first: ApiClient,
    readonly api: LoadBalancer,
    readonly witness: WebhookWitness,
    readonly follower: LinkFollower,
    private readonly setting: Setting,
  ) {}

  static async open(
    setting: Setting,
    defer: (release: () => Promise<unknown>) => void,
  ): Promise<MailTraffic> {
    const { cluster, ledger, seed, aborted } = setting;
    const { id: workspaceId } = await Workspaces.on(cluster.database).create('mail');
    const key = generateApiKey();
    await ApiKeys.on(cluster.database).add(key, { workspaceId, name: 'mail', scopes: SCOPES });
    const urls = cluster.apis.map(({ url }) => url);
    const apis = urls.map((url) => new ApiClient(url, key));
    const [first, api] = [apis[0] as ApiClient, new LoadBalancer(apis)];

    const witness = new WebhookWitness(api, new Dice(seed, 'mail webhooks'));
    const receiver = await WebhookReceiver.start(witness.respond);
    defer(() => receiver.stop());
    witness.secret = (await receiver.subscribe(first)).secret;
    for (const handle of IDENTITIES) await addIdentity(first, handle, cluster.smtp.url);

    const follower = new LinkFollower(urls, ledger, new Dice(seed, 'readers'), aborted);
    cluster.smtp.onHtml = follower.read;
    return new MailTraffic(first, api, witness, follower, setting);
  }

  async run(gate: Gate, until: AbortSignal): Promise<void> {
    const { ledger, seed, aborted } = this.setting;
    const names = Array.from({ length: CLIENTS }, (_, index) => `client${index + 1}`);
    await Promise.all(
      names.map((name) =>
        new MailClient(name, this.api, ledger, new Dice(seed, name), aborted).run(gate, until),
      ),
    );
  }
}

/** Nothing listens for IMAP, so its mailboxes only send. */
async function addIdentity(api: ApiClient, handle: string, smtpUrl: string): Promise<void> {
  const imapUrl = `imap://box:password@127.0.0.1:${await freePort()}`;
  await api.ok('POST', '/v1/identities', { handle });
  for (const domain of ['one', 'two', 'three', 'four']) {
    const address = handle.replace('@', `@${domain}.`);
    const mailbox = { address, smtpUrl, imapUrl, dailyCap: 10_000 };
    await api.ok('POST', `/v1/identities/${handle}/mailboxes`, mailbox);
  }
}
