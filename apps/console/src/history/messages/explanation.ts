export interface Explanation {
  title: string;
  meaning: string;
  advice: string;
}
