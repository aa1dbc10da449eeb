// Turns what the API says of its parameters into what a form says of its fields.
import { detailsOf, hasStatus, type Detail } from '../api/failure';
import { sentence } from '../text/format';

/** For a form's own checks: a whole sentence, to stand beside the field of that name. */
export class FieldFault extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

export interface FormField {
  name: string;
  label: string;
  /** That of its control, such as `text`, `checkbox` or `file`. */
  type: string;
}

export interface Faults {
  byField: Partial<Record<string, string>>;
  /** Those that are about no field of the form. */
  others: string[];
}

const CHOSEN = ['checkbox', 'file', 'select-one'];
/** A parameter's name in quotes, at the end of a comparison, or spelled as no word is. */
const MENTION = /"\w+"|(?<=\b(?:after|before|from|than) )\w+$|\b[a-z]+(?:_[a-z]|[A-Z])\w*/g;

export function faultsOf(error: unknown, fields: FormField[]): Faults {
  const faults: Faults = { byField: {}, others: [] };
  const add = (field: FormField | undefined, text: string): void => {
    if (field) faults.byField[field.name] ??= text;
    else faults.others.push(text);
  };

  const details = detailsOf(error);
  for (const detail of details) {
    const field = fieldFor(detail, fields);
    const text = inWords(detail.message, field, fields);
    add(field, field || detail.param === 'body' ? text : `${titleOf(detail.param)}: ${text}`);
  }
  if (details.length === 0) add(blamedBy(error, fields), asSentence((error as Error).message));
  return faults;
}

/** The faults as one text, for where the form is not in view. */
export function describeFaults(error: unknown, fields: FormField[] = []): string {
  const { byField, others } = faultsOf(error, fields);
  const labelled = Object.entries(byField).map(
    ([name, text = '']) => `${fields.find((field) => field.name === name)?.label ?? ''}: ${text}`,
  );
  return [...labelled, ...others].join(' ');
}

/** `workingHours.days.0` is the field `days`, and a body that is a file is the file's field. */
function fieldFor({ param }: Detail, fields: FormField[]): FormField | undefined {
  if (param === 'body') return fields.find(({ type }) => type === 'file');
  const names = [param, ...param.split('.').reverse()];
  return names.flatMap((part) => fields.filter(({ name }) => name === part))[0];
}

/** A conflict names no parameter, but its words may: "An identity with this handle exists." */
function blamedBy(error: unknown, fields: FormField[]): FormField | undefined {
  if (error instanceof FieldFault) return fields.find(({ name }) => name === error.field);
  if (!hasStatus(error, 409)) return undefined;
  const [, named] = /\bwith this (\w+)/.exec((error as Error).message) ?? [];
  return fields.find(({ name }) => name === named);
}

function inWords(message: string, field: FormField | undefined, fields: FormField[]): string {
  const text = message
    .replace(MENTION, (mention) => {
      const other = fields.find(({ name }) => name === mention.replaceAll('"', ''));
      return other ? `“${other.label}”` : mention;
    })
    .replace(/^expected /, (verb) =>
      !field ? verb : CHOSEN.includes(field.type) ? 'choose ' : 'enter ',
    )
    .replace(/^(?=(?:must|is|has|cannot|needs|takes) )/, 'this ')
    .replace(/^(?=(?:too|longer|not) )/, 'this is ');
  return asSentence(text);
}

function asSentence(text: string): string {
  // It may start with what was typed, such as a host's name.
  return (/^[a-z]+[ ,]/.test(text) ? sentence(text) : text) + (/[.?]$/.test(text) ? '' : '.');
}

function titleOf(param: string): string {
  return sentence(param.replace(/[._]|(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase());
}
