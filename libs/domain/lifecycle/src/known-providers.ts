export interface KnownProvider {
  name: string;
  /** Where its mailboxes mostly are. */
  region: string;
  /** The domains that its MX hosts are under. */
  hosts: string;
  /** Its mail domains. `name.*` stands for that name under any country's suffix. */
  domains?: string;
}

// prettier-ignore
export const KNOWN_PROVIDERS: KnownProvider[] = [
  { name: 'Gmail', region: 'Global', hosts: 'google.com googlemail.com', domains: 'gmail.com googlemail.com' },
  { name: 'Microsoft', region: 'Global', hosts: 'outlook.com hotmail.com mx.microsoft', domains: 'outlook.* hotmail.* live.* msn.com' },
  { name: 'Yahoo', region: 'Global', hosts: 'yahoodns.net', domains: 'yahoo.* ymail.com rocketmail.com aol.com verizon.net' },
  { name: 'Yahoo Japan', region: 'Asia', hosts: 'yahoo.co.jp', domains: 'yahoo.co.jp' },
  { name: 'Apple', region: 'Global', hosts: 'icloud.com apple.com', domains: 'icloud.com me.com mac.com privaterelay.appleid.com' },
  { name: 'Proton', region: 'Global', hosts: 'protonmail.ch', domains: 'proton.me protonmail.com protonmail.ch pm.me' },
  { name: 'Fastmail', region: 'Global', hosts: 'messagingengine.com', domains: 'fastmail.com fastmail.fm' },
  { name: 'Zoho', region: 'Global', hosts: 'zoho.com zoho.eu zoho.in', domains: 'zoho.com zohomail.com' },
  { name: 'Proofpoint', region: 'Global', hosts: 'pphosted.com ppe-hosted.com' },
  { name: 'Mimecast', region: 'Global', hosts: 'mimecast.com' },
  { name: 'Barracuda', region: 'Global', hosts: 'barracudanetworks.com' },
  { name: 'Cisco', region: 'Global', hosts: 'iphmx.com' },
  { name: 'Comcast', region: 'North America', hosts: 'comcast.net', domains: 'comcast.net' },
  { name: 'AT&T', region: 'North America', hosts: 'prodigy.net', domains: 'att.net sbcglobal.net bellsouth.net' },
  { name: 'GMX', region: 'Europe', hosts: 'gmx.net web.de mail.com', domains: 'gmx.* web.de mail.com' },
  { name: 'Telekom', region: 'Europe', hosts: 't-online.de', domains: 't-online.de magenta.de' },
  { name: 'Orange', region: 'Europe', hosts: 'orange.fr', domains: 'orange.fr wanadoo.fr' },
  { name: 'Free', region: 'Europe', hosts: 'free.fr', domains: 'free.fr' },
  { name: 'Libero', region: 'Europe', hosts: 'libero.it virgilio.it', domains: 'libero.it virgilio.it' },
  { name: 'Seznam', region: 'Europe', hosts: 'seznam.cz', domains: 'seznam.cz email.cz' },
  { name: 'Yandex', region: 'Europe', hosts: 'yandex.ru yandex.net', domains: 'yandex.* ya.ru' },
  { name: 'Mail.ru', region: 'Europe', hosts: 'mail.ru', domains: 'mail.ru bk.ru inbox.ru list.ru' },
  { name: 'Tencent', region: 'Asia', hosts: 'qq.com', domains: 'qq.com foxmail.com' },
  { name: 'NetEase', region: 'Asia', hosts: 'netease.com', domains: '163.com 126.com yeah.net' },
  { name: 'Naver', region: 'Asia', hosts: 'naver.com', domains: 'naver.com' },
];
