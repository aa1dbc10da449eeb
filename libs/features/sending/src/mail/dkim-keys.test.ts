import { generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { newId } from '@mailtrail/events';
import { loadSettings } from '@mailtrail/settings';
import { removeFolder, temporaryFolder } from '@mailtrail/testing';
import { dkimKeyFor, loadDkimKeys } from './dkim-keys';

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));

function load(key, ...entries) {
  const key_file = path.join(folder, 'key.pem');
  fs.writeFileSync(key_file, key.export({ type: 'pkcs8', format: 'pem' }));
  const keys = entries.map((entry) => ({ key_file, ...entry }));
  return loadDkimKeys(loadSettings({ MAILTRAIL_DKIM_KEYS: JSON.stringify(keys) }));
}

test("a mail gets the key of its sender's nearest domain, and never another workspace's", () => {
  const [ours, theirs] = [newId('ws'), newId('ws')];
  const keys = load(
    generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey,
    { domain: 'Shop.example', selector: 'parent' },
    { domain: 'news.shop.example', selector: 'own' },
    { domain: 'bank.example', selector: 'theirs', workspace: theirs },
  );
  const selectorFor = (domain, workspace_id = ours) =>
    dkimKeyFor({ workspace_id, from: { email: `a@${domain}` } }, keys)?.selector;

  expect(selectorFor('news.shop.example')).toBe('own');
  expect(selectorFor('help.shop.example')).toBe('parent');
  expect(selectorFor('workshop.example')).toBeUndefined();
  expect(selectorFor('bank.example')).toBeUndefined();
  expect(selectorFor('bank.example', theirs)).toBe('theirs');
});

test('a key that cannot sign stops the start, and names the setting', () => {
  const { privateKey } = generateKeyPairSync('ed25519');
  const entry = { domain: 'shop.example', selector: 's' };

  expect(() => load(privateKey, entry)).toThrow(/MAILTRAIL_DKIM_KEYS.*RSA/);
  expect(() => load(privateKey, { ...entry, key_file: 'none' })).toThrow(/DKIM_KEYS.*no such file/);
});
