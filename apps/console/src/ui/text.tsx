import type { ReactNode } from 'react';
import { second } from '../text/format';

export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={at}>
      {second(new Date(at))}
    </time>
  );
}

/** Someone else's text, on one line. It cannot reverse the direction of what stands around it. */
export function Line({ text }: { text: string }): ReactNode {
  return (
    <bdi className="clip" title={text}>
      {text}
    </bdi>
  );
}

/** What another program said, to the letter. */
export function Words({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <figure className="quote">
      <figcaption>{label}</figcaption>
      <pre className="words">{text}</pre>
    </figure>
  );
}
