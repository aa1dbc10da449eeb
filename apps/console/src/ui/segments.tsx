import type { ReactNode } from 'react';

interface SegmentsProps<Value extends string> {
  label: string;
  choices: (readonly [Value, ReactNode])[];
  value: Value | undefined;
  onChange: (value: Value) => void;
}

/** A few choices, all in view. */
export function Segments<Value extends string>(props: SegmentsProps<Value>): ReactNode {
  const { label, choices, value, onChange } = props;
  return (
    <div className="segments" role="group" aria-label={label}>
      {choices.map(([choice, text]) => (
        <button
          key={choice}
          type="button"
          aria-pressed={choice === value}
          onClick={() => onChange(choice)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
