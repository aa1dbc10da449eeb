const MAX_REMEMBERED = 1000;

/** For a pure function of text that a log repeats on line after line. Its results are shared. */
export function remembering<Result>(workOut: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    let result = results.get(text);
    if (result === undefined) {
      if (results.size >= MAX_REMEMBERED) results.clear();
      results.set(text, (result = workOut(text)));
    }
    return result;
  };
}
