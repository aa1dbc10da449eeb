const MAX_REMEMBERED = 10_000;
const MAX_LENGTH = 200;

/** For a pure function of text that comes up again and again, as a log's hosts and times do. Its results are shared. */
export function remembering<Result>(workOut: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (text.length > MAX_LENGTH) return workOut(text);
    let result = results.get(text);
    if (result === undefined) {
      if (results.size >= MAX_REMEMBERED) results.clear();
      results.set(text, (result = workOut(text)));
    }
    return result;
  };
}
