import { domainIn, type Fact } from './fold';

type Test = (fact: Fact, value: string) => boolean;
type Field = (fact: Fact) => string | number | null | undefined;

const equals =
  (field: Field): Test =>
  (fact, value) =>
    String(field(fact)).toLowerCase() === value.toLowerCase();
const contains =
  (field: Field, breaks = /[ _-]/): Test =>
  (fact, value) => {
    const words = String(field(fact) ?? '')
      .toLowerCase()
      .split(breaks);
    return value
      .toLowerCase()
      .split(breaks)
      .every((word) => words.includes(word));
  };

/** Each filter's meaning, and values to try it with. */
export const FILTERS: Record<string, [Test, ...string[]]> = {
  recipients: [equals((f) => f.address), 'ANN@gmail.com', 'bo@mail.firm.example', 'ann'],
  recipient_domains: [
    contains((f) => domainIn(f.address), /[ ._-]/),
    'gmail',
    'firm.example',
    'co',
    'mail',
  ],
  from_addresses: [equals((f) => f.message.from), 'news@shop.example', 'help@mail.shop.example'],
  sending_domains: [
    contains((f) => domainIn(f.message.from), /[ ._-]/),
    'shop',
    'mail.example',
    'sho',
  ],
  subjects: [contains((f) => f.message.subject), 'SUMMER', 'list summer', '100%', 'v1', 'sum%'],
  campaigns: [contains((f) => f.message.labels?.campaign_id), 'spring', 'launch', 'sale-spring'],
  templates: [contains((f) => f.message.labels?.template_id), 'welcome', 'receipt'],
  ip_pools: [contains((f) => f.message.labels?.ip_pool), 'eu', 'dedicated'],
  subaccounts: [equals((f) => f.message.labels?.subaccount_id), '1', '10'],
  transmissions: [equals((f) => f.message.labels?.transmission_id), 't-1', 't'],
  ab_tests: [contains((f) => f.message.labels?.ab_test_id), 'subject', 'other'],
  ab_test_versions: [equals((f) => f.message.labels?.ab_test_version), '1', '2'],
  bounce_classes: [equals((f) => f.detail.bounce_class), '10', '22', '1'],
  reasons: [
    contains((f) => f.detail.bounce_description ?? f.detail.rejection_reason),
    'user',
    'full',
    '550 user',
    'suppressed',
  ],
  bounce_codes: [
    equals((f) =>
      /deferred|bounce/.test(f.type) ? (f.detail.enhanced_status ?? 'unknown') : undefined,
    ),
    '5.1.1',
    '4.2.2',
    'unknown',
  ],
  exact_recipient_domains: [
    equals((f) => domainIn(f.address)),
    'GMAIL.com',
    'firm.example',
    'mail.firm.example',
  ],
  exact_mailbox_providers: [equals((f) => f.mailbox_provider), 'gmail', 'Yahoo', 'other'],
  sending_ips: [equals((f) => f.detail.sending_ip), '192.0.2.1', '192.0.2.10'],
  mailbox_providers: [contains((f) => f.mailbox_provider), 'gmail', 'Yahoo', 'other'],
  mailbox_provider_regions: [contains((f) => f.mailbox_provider_region), 'global', 'europe'],
};

function typesOf({ id, type, detail, timeline }: Fact): string[] {
  const isFirst = timeline.find((event) => event.type === type)?.id === id;
  const visit = (name: string): string[] => [
    detail.is_amp ? `amp_${name}` : name,
    ...(isFirst ? [`initial_${name}`] : []),
  ];
  const rejections = {
    policy_rejection: 'policy_rejection',
    recipient_suppressed: 'generation_rejection',
    transmission_failed: 'generation_failure',
    generation_failure: 'generation_failure',
  };
  return {
    'email.accepted': ['injection'],
    'email.processed': [],
    'email.deferred': ['delay'],
    'email.delivered': ['delivery'],
    'email.bounced': ['bounce'],
    'email.rejected': [rejections[detail.rejection_reason ?? 'policy_rejection']],
    'email.out_of_band_bounce': ['out_of_band'],
    'email.opened': visit('open'),
    'email.clicked': visit('click'),
    'email.unsubscribed': ['link_unsubscribe'],
    'email.list_unsubscribed': ['list_unsubscribe'],
    'email.complained': ['spam_complaint'],
  }[type];
}

export interface NaiveQuery {
  from: string;
  to: string;
  events?: string[];
  filters: Record<string, string[]>;
}

/** Each result as its time, type and id, sorted as text. */
export function naiveSearch(facts: Fact[], { from, to, events, filters }: NaiveQuery): string[] {
  return facts
    .filter((fact) => fact.occurred_at >= from && fact.occurred_at < to)
    .filter((fact) =>
      Object.entries(filters).every(([name, values]) =>
        values.some((value) => FILTERS[name]?.[0](fact, value)),
      ),
    )
    .flatMap((fact) =>
      typesOf(fact)
        .filter((type) => events?.includes(type) ?? !type.endsWith('unsubscribe'))
        .map(
          (type) =>
            `${fact.occurred_at} ${type} ${fact.id}${type.startsWith('initial') ? '_initial' : ''}`,
        ),
    )
    .sort();
}
