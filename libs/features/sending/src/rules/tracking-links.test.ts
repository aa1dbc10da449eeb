import { newId } from '@mailtrail/events';
import { TrackingLinks } from './tracking-links';

const links = new TrackingLinks(Buffer.from('a key'));
const tracked = {
  workspaceId: newId('ws'),
  emailId: newId('em'),
  recipient: 'zoë@example.com',
  isAmp: true,
  url: 'https://shop.example/€',
  linkName: 'sale',
};
const token = new URL(links.url('https://t.example', 'click', tracked)).searchParams.get('m');
const bytes = Buffer.from(token, 'base64url');

test('a link gives back what it stands for, and shows none of it', () => {
  expect(links.read('click', token)).toEqual(tracked);
  expect(bytes.toString()).not.toContain('example');
});

test('a link is void if any byte of it is changed, or under another kind or key', () => {
  for (const index of bytes.keys()) {
    const changed = Buffer.from(bytes);
    changed[index] ^= 1;
    expect(links.read('click', changed.toString('base64url'))).toBeUndefined();
  }
  expect(links.read('unsubscribe', token)).toBeUndefined();
  expect(new TrackingLinks(Buffer.from('another key')).read('click', token)).toBeUndefined();
});
