import { ANY_WORD, type Phrase } from './phrase';
import { NAMES, SENTENCE_END } from './words';

/** Steps, and the places that they led to, remembered before starting afresh. */
const MAX_REMEMBERED = 200_000;

/** A place in one phrase. It has a label when it is the phrase's end. */
interface Place<Label> {
  id: number;
  next: Map<string, Place<Label>[]>;
  label?: Label;
}

/** Every place that the words so far have led to. */
interface Position<Label> {
  id: number;
  places: Place<Label>[];
  labels: Label[] | undefined;
}

/**
 * Finds many phrases at once. It reads each word a single time and carries along every phrase
 * that is under way, so no phrase and no text can make it backtrack. It remembers each step that
 * it has worked out, after which a word costs two look-ups however many phrases there are.
 */
export class PhraseFinder<Label extends object> {
  /** A number for each word of the phrases. All other words behave alike, and are 0. */
  private readonly vocabulary = new Map<string, number>();
  private readonly positions = new Map<string, Position<Label>>();
  private readonly steps = new Map<number, Position<Label>>();
  private placeCount = 0;
  private remembered = 0;
  private readonly start = this.place();
  private outset = this.positionOf([]);

  constructor(phrases: Iterable<[Phrase, Label]>) {
    for (const word of [...NAMES, SENTENCE_END]) this.learn(word);
    for (const [phrase, label] of phrases) this.add(phrase, label);
  }

  /** The labels of the phrases that occur among the words. */
  find(words: readonly string[]): Label[] {
    if (this.remembered > MAX_REMEMBERED) this.forgetSteps();
    const found: Label[] = [];
    const width = this.vocabulary.size + 1;
    let position = this.outset;
    for (const word of words) {
      const key = position.id * width + (this.vocabulary.get(word) ?? 0);
      position = this.steps.get(key) ?? this.step(position, word, key);
      if (!position.labels) continue;
      for (const label of position.labels) if (!found.includes(label)) found.push(label);
    }
    return found;
  }

  private step(from: Position<Label>, word: string, key: number): Position<Label> {
    const underWay = word === SENTENCE_END ? [] : from.places;
    const reached = new Set([
      ...[this.start, ...underWay].flatMap((place) => place.next.get(word) ?? []),
      ...underWay.flatMap((place) => place.next.get(ANY_WORD) ?? []),
      ...(NAMES.has(word) ? underWay : []),
    ]);
    const position = this.positionOf([...reached].sort((a, b) => a.id - b.id));
    this.steps.set(key, position);
    this.remembered += 1 + reached.size;
    return position;
  }

  private positionOf(places: Place<Label>[]): Position<Label> {
    const key = places.map((place) => place.id).join();
    let position = this.positions.get(key);
    if (!position) {
      const labels = places.flatMap((place) => place.label ?? []);
      position = { id: this.positions.size, places, labels: labels[0] && labels };
      this.positions.set(key, position);
    }
    return position;
  }

  private forgetSteps(): void {
    this.remembered = 0;
    this.steps.clear();
    this.positions.clear();
    this.outset = this.positionOf([]);
  }

  /** Builds from the end backwards, so that the choices of a step can share what follows them. */
  private add(phrase: Phrase, label: Label): void {
    let rest = [this.place(label)];
    for (const { choices, optional } of phrase.toReversed()) {
      const place = this.place();
      for (const [first = '', ...others] of choices) {
        const after = others.reduceRight((to, word) => [this.link(this.place(), word, to)], rest);
        this.link(place, first, after);
      }
      rest = optional ? [place, ...rest] : [place];
    }
    for (const place of rest) place.next.forEach((to, word) => this.link(this.start, word, to));
  }

  private place(label?: Label): Place<Label> {
    return { id: this.placeCount++, next: new Map(), label };
  }

  private link(from: Place<Label>, word: string, to: Place<Label>[]): Place<Label> {
    from.next.set(word, from.next.get(word)?.concat(to) ?? to);
    this.learn(word);
    return from;
  }

  private learn(word: string): void {
    if (!this.vocabulary.has(word)) this.vocabulary.set(word, this.vocabulary.size + 1);
  }
}
