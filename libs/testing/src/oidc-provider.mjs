// A real OpenID Connect provider on loopback. Whatever is typed as the login is the address, any
// password will do, and `NAME@DOMAIN/N` is another account with the same address.
import http from 'node:http';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const server = http.createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [JSON.parse(process.argv[2])],
  claims: { email: ['email', 'email_verified'], profile: ['name'] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({
      sub,
      email: sub.replace(/\/.*/, ''),
      email_verified: !sub.startsWith('unverified'),
      name: 'Name From The Provider',
    }),
  }),
});

const FORM = `<!doctype html><html lang="en"><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label>Login <input name="login"></label><button>Continue</button></form>`;

async function interact(request, response) {
  if (request.method === 'GET') return response.setHeader('Content-Type', 'text/html').end(FORM);
  const accountId = new URLSearchParams(await text(request)).get('login');
  if (!accountId)
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const protocol = provider.callback();
server.on('request', (request, response) =>
  (request.url.startsWith('/interaction/') ? interact : protocol)(request, response),
);
console.log(`Listening at ${issuer}`);
