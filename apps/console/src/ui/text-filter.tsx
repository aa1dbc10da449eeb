import { useEffect, useRef, type ReactNode } from 'react';
import { useShownValue } from './use-shown-value';

const TYPING_PAUSE = 200;

interface TextFilterProps {
  label: string;
  value: string;
  onChange: (text: string) => void;
}

/** Narrows a list while the user types. */
export function TextFilter({ label, value, onChange }: TextFilterProps): ReactNode {
  const input = useShownValue(value);
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);

  return (
    <input
      ref={input}
      type="search"
      className="filter"
      aria-label={label}
      placeholder={label}
      autoCapitalize="off"
      spellCheck={false}
      onChange={({ target }) => {
        clearTimeout(timer.current);
        timer.current = window.setTimeout(() => onChange(target.value.trim()), TYPING_PAUSE);
      }}
    />
  );
}
