/** A whole string, so that the digits in it are passed over, or an integer that a double may not hold. */
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?[1-9]\d{15,}(?![\d.eE])/g;

/** Makes strings of the integers in valid JSON that `JSON.parse` would round. */
export function quoteLongIntegers(json: string): string {
  return json.replace(STRING_OR_LONG_INTEGER, (found) =>
    found.startsWith('"') ? found : `"${found}"`,
  );
}
