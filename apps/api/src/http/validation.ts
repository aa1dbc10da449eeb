import { Param, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import { idPattern, NotFoundError, storableText, type IdPrefix } from '@mailtrail/events';
import { isZodDto } from 'nestjs-zod/dto';
import { z } from 'zod';
import { invalid } from './api-error';
import { plainWords } from './plain-words';

const MAX_DETAILS = 20;

/** Parses each argument whose class was made from a schema. The library's own pipe takes no wording. */
export class ValidationPipe implements PipeTransform {
  transform(value: unknown, { metatype }: ArgumentMetadata): unknown {
    if (!isZodDto(metatype)) return value;
    const { data, error } = (metatype.schema as z.ZodType).safeParse(value, { error: plainWords });
    if (!error) return data;
    const details = error.issues.flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => ({
            param: [...issue.path, key].join('.'),
            message: 'not a known parameter',
          }))
        : { param: issue.path.join('.') || 'body', message: issue.message },
    );
    throw invalid(...details.slice(0, MAX_DETAILS));
  }
}

/** The route's `:id`. Text that is no such id names nothing, and so gets the same 404. */
export function IdParam(prefix: IdPrefix, what: string): ParameterDecorator {
  const pipe: PipeTransform<string, string> = {
    transform(id) {
      if (idPattern(prefix).test(id)) return id;
      throw new NotFoundError(what);
    },
  };
  return Param('id', pipe);
}

/** Text to look for. It is cleaned as stored text is, so that any character is just a character. */
export const searchText = z
  .string()
  .min(1)
  .max(1000)
  .transform((text) => storableText(text, 1000));

/** A parameter that may be given up to 20 times. */
export function repeatable<Value>(value: z.ZodType<Value>): z.ZodOptional<z.ZodType<Value[]>> {
  return z.preprocess((given) => [given].flat(), z.array(value).max(20)).optional();
}

export const timestamp = z.iso
  .datetime({ offset: true, abort: true, error: 'expected a time such as 2026-06-10T14:30:00Z' })
  .refine((text) => text >= '0002' && text < '9999', 'too far from today')
  .transform((text) => new Date(text).toISOString());
