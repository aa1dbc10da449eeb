// Names for parts of the server's own types.
import type * as Api from '@mailtrail/apps/api/answers';

export type * from '@mailtrail/apps/api/answers';

export type ItemOf<Page extends { data: unknown[] }> = Page['data'][number];

export type Scope = Api.Key['scopes'][number];
export type Permission = Api.CallerView['permissions'][number];
export type Recipient = ItemOf<Api.RecipientPage>;
export type Leg = Recipient['path'][number];
export type TimelineEvent = ItemOf<Api.EventPage>;
export type FoundRecipient = ItemOf<Api.FoundRecipientPage>;
export type Figures = ItemOf<Api.StatsSeries>;
export type BlockingRecord = ItemOf<Api.CheckAnswer>['suppressions'][number];
