import type { ReactNode } from 'react';
import { Snippet } from '../ui/copy';
import { Section } from '../ui/page';
import { Segments } from '../ui/segments';
import { useUrlState } from '../ui/url-state';
import { SERVERS } from './server-lines';

type Server = keyof typeof SERVERS;

const KEYS = Object.keys(SERVERS) as Server[];
const EXAMPLE = [
  'X-Mailtrail-Tags: customer=acme, order=1042',
  'X-Mailtrail-Metadata: {"user_id": 77}',
  'X-Mailtrail-Category: transactional',
  'X-Mailtrail-Subaccount: acme',
].join('\n');

export function LoggingHeaders(): ReactNode {
  const [params, change] = useUrlState();
  const server = KEYS.find((key) => key === params.get('server')) ?? 'postfix';
  const { name, note, lines } = SERVERS[server];
  return (
    <Section
      title="Headers"
      about="These need no rule. The headers of SES, SendGrid, Postmark, Mailgun and SparkPost are read too."
    >
      <div className="card padded stack">
        <p>Have your application write any of these:</p>
        <Snippet label="headers" text={EXAMPLE} />
        <p>Then have your mail server log them, and any other header that a rule reads:</p>
        <div className="row">
          <Segments
            label="Mail server"
            choices={KEYS.map((key) => [key, SERVERS[key].name] as const)}
            value={server}
            onChange={(chosen) => change({ server: chosen }, { replace: true })}
          />
        </div>
        <Snippet label={`lines for ${name}`} text={lines.join('\n')} />
        <p className="muted">{note}</p>
      </div>
    </Section>
  );
}
