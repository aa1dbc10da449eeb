export interface Explanation {
  title: string;
  meaning: string;
  advice: string;
  /** In place of advice about the sending server, where that is a provider's. */
  adviceViaProvider?: string;
}
