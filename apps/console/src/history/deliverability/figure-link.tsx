import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { count } from '../../text/format';
import { FIGURES, type Figure } from '../search/fields';
import { linkOf, type Scope } from './scope';

interface FigureLinkProps {
  scope: Scope;
  figure: Figure;
  value: number;
  /** What its row or its bar is about, for those who hear the link alone. */
  of?: string;
  className?: string;
  /** The words after the number. */
  children?: string;
}

/** A count of recipients, which leads to them wherever they can be listed. */
export function FigureLink(props: FigureLinkProps): ReactNode {
  const { scope, figure, value, of, className = '', children } = props;
  const to = linkOf(scope, figure, value);
  const text = children ? `${count(value)} ${children}` : count(value);
  if (!to) return <span className={value === 0 ? 'figure muted' : 'figure'}>{text}</span>;
  const name = of && `${children ? text : `${text} ${FIGURES[figure]}`}: ${of}`;
  return (
    <Link to={to} className={`figure ${className}`} aria-label={name}>
      {text}
    </Link>
  );
}
