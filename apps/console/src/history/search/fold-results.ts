import type { SearchResult } from '../../api/types';

/** What the results say of one recipient of one message. */
export interface Story {
  key: string;
  latest: SearchResult;
  /** Newest first, and as far back as has been loaded. */
  results: SearchResult[];
}

/** Results come newest first, so a further page adds to a story's past and never moves its row. */
export function foldResults(results: SearchResult[]): Story[] {
  const stories = new Map<string, Story>();
  for (const result of results) {
    const key = `${result.message_id} ${result.raw_rcpt_to}`;
    const story = stories.get(key) ?? { key, latest: result, results: [] };
    story.results.push(result);
    stories.set(key, story);
  }
  return [...stories.values()];
}
