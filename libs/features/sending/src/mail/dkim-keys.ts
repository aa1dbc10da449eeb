import { createPrivateKey, type KeyObject } from 'node:crypto';
import { domainOf, InputError } from '@mailtrail/events';
import type { DkimKey } from '@mailtrail/net';
import { readNamedFile, type Settings } from '@mailtrail/settings';
import type { Send } from '../rules/send';

const SETTING = 'MAILTRAIL_DKIM_KEYS';

export interface ConfiguredKey extends DkimKey {
  workspace?: string;
}

/** The longest domains come first, so that a subdomain's own key outranks its parent's. */
export function loadDkimKeys({ dkimKeys }: Settings): ConfiguredKey[] {
  return dkimKeys
    .map(({ domain, selector, key_file, workspace }) => ({
      domain: domainOf(`@${domain}`),
      selector,
      workspace,
      privateKey: readKey(key_file),
    }))
    .sort((a, b) => b.domain.length - a.domain.length);
}

export function dkimKeyFor(send: Send, keys: ConfiguredKey[]): DkimKey | undefined {
  const from = `.${domainOf(send.from.email)}`;
  return keys.find(
    ({ domain, workspace = send.workspace_id }) =>
      from.endsWith(`.${domain}`) && workspace === send.workspace_id,
  );
}

function readKey(file: string): KeyObject {
  const pem = readNamedFile(file, SETTING);
  try {
    const key = createPrivateKey(pem);
    if (key.asymmetricKeyType === 'rsa') return key;
  } catch {
    // OpenSSL's own words would not help.
  }
  throw new InputError(
    `${file} (${SETTING}): expected an RSA private key in PEM, with no passphrase`,
  );
}
