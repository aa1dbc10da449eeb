import { z } from 'zod';
import { isTimeZone } from './time-zone';

export const timeZone = z
  .string()
  .refine(isTimeZone, 'expected a time zone such as UTC, Europe/Berlin or +02:00');
