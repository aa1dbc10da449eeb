import { useGet } from '../api/queries';
import type { MessagePage } from '../api/types';
import type { Query } from '../api/url';

/** Whether any message passes a filter. It is undefined until that is known. */
export function useHasMail(filter: Query, options?: { enabled: boolean }): boolean | undefined {
  const { data } = useGet<MessagePage>('/v1/email/messages', { ...filter, limit: 1 }, options);
  return data && data.data.length > 0;
}
