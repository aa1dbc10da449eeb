import { Check, Copy } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { IconButton } from './button';

interface CopyProps {
  label: string;
  text: string;
}

export function Copyable({ label, text }: CopyProps): ReactNode {
  const code = useRef<HTMLElement>(null);
  const [isCopied, setCopied] = useState(false);

  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), 1500);
    } catch {
      // A page on plain HTTP has no clipboard, except on this machine.
      if (code.current) getSelection()?.selectAllChildren(code.current);
    }
  };
  return (
    <span className="copyable">
      <code ref={code}>{text}</code>
      <IconButton
        icon={isCopied ? Check : Copy}
        label={isCopied ? 'Copied' : `Copy the ${label}`}
        onClick={() => void copy()}
      />
    </span>
  );
}

export function Snippet(props: CopyProps): ReactNode {
  return (
    <div className="snippet">
      <Copyable {...props} />
    </div>
  );
}
