const MAX_REMEMBERED = 1000;

const times = new Map<number, string>();

/** What `toISOString` gives, which is slow, for times that come up again and again as a log's do. */
export function isoTime(time: number): string {
  let text = times.get(time);
  if (text === undefined) {
    if (times.size >= MAX_REMEMBERED) times.clear();
    times.set(time, (text = new Date(time).toISOString()));
  }
  return text;
}
