import { LoaderCircle, Lock, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import type { Permission } from '../api/types';
import { useRefusal } from '../session/session';
import { toast } from './toasts';

export interface ButtonProps extends ComponentProps<'button'> {
  kind?: 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  isBusy?: boolean;
  /** Without this permission the button is locked, and says why when it is pressed. */
  needs?: Permission;
}

/** It is never `disabled`, which would drop the keyboard's focus. */
export function Button({
  kind,
  icon,
  isBusy,
  needs,
  onClick,
  children,
  ...rest
}: ButtonProps): ReactNode {
  const refusal = useRefusal(needs);
  const isAllowed = refusal === undefined;
  const Icon = isBusy ? LoaderCircle : isAllowed ? icon : Lock;
  return (
    <button
      type="button"
      className={`button ${kind ?? ''}`}
      aria-disabled={isBusy || !isAllowed || undefined}
      title={refusal}
      onClick={(event) => {
        if (isBusy) event.preventDefault();
        else if (isAllowed) onClick?.(event);
        else toast(refusal);
      }}
      {...rest}
    >
      {Icon && <Icon className={isBusy ? 'spinning' : undefined} />}
      {children}
    </button>
  );
}

interface IconButtonProps {
  icon: LucideIcon;
  label: string;
  onClick: () => void;
}

export function IconButton({ icon: Icon, label, onClick }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      className="icon-button"
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      <Icon />
    </button>
  );
}
