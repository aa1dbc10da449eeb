import { useState, type ReactNode } from 'react';
import { get, patch } from '../../api/request';
import type { Scheduling } from '../../api/types';
import { sentence } from '../../text/format';
import { FormDialog } from '../../ui/action';
import { FieldFault } from '../../ui/faults';
import { Check, CheckGroup, Field, SelectField } from '../../ui/fields';
import { textOf } from '../../ui/form-data';
import { changedFields } from '../../ui/changed-fields';
import { clockTime } from './clock-time';
import { questionAbout, unclearHour } from './unclear-hour';
import { DAYS, workingDays, type Hours } from './working-days';
import { ZoneField } from './zone-field';

const USUAL_HOURS: Hours = { days: DAYS.slice(0, 5), start: '09:00', end: '17:00' };

/** So that hours which mean the same compare as equal. */
function inOneForm(hours: Hours): Hours {
  const { start, end } = hours;
  return { days: workingDays(hours), start, end: end === '00:00' ? '24:00' : end };
}

function timeIn(form: FormData, name: string): string {
  const time = clockTime(textOf(form, name));
  if (!time) throw new FieldFault(name, 'Enter a time such as 9:00, 17.30 or 5pm.');
  return time;
}

function hoursIn(form: FormData): Hours | null {
  if (textOf(form, 'when') === 'always') return null;
  const days = DAYS.filter((day) => form.getAll('days').includes(day));
  if (days.length === 0)
    throw new FieldFault('days', 'Tick at least one day, or choose “At any time”.');
  const [start, end] = [timeIn(form, 'start').replace('24:', '00:'), timeIn(form, 'end')];
  const typed = { start: textOf(form, 'start'), end: textOf(form, 'end') };
  const unclear = unclearHour(typed);
  if (unclear) throw new FieldFault(unclear, questionAbout(unclear, typed[unclear]));
  return inOneForm({ days, start, end });
}

/** Sends only what the form has changed, so that it undoes nothing that was saved meanwhile. */
async function save(url: string, opened: Scheduling, form: FormData): Promise<string> {
  const { timezone, minGapSeconds, softBounceThreshold } = opened;
  const before = opened.workingHours && inOneForm(opened.workingHours);
  const body = changedFields(
    { timezone, minGapSeconds, softBounceThreshold, workingHours: before },
    {
      workingHours: hoursIn(form),
      timezone: textOf(form, 'timezone'),
      minGapSeconds: Number(textOf(form, 'minGapSeconds')),
      softBounceThreshold: Number(textOf(form, 'softBounceThreshold')),
    },
  );
  if (Object.keys(body).length === 0) return 'Nothing was changed.';
  if (before && body.workingHours) {
    // The API takes the days and the times as one value.
    const { workingHours: current } = await get<Scheduling>(url);
    body.workingHours = {
      ...(current ?? before),
      ...changedFields<Hours>(before, body.workingHours),
    };
  }
  await patch(url, body);
  return 'Saved. Queued mail follows the new pacing.';
}

interface EditProps {
  url: string;
  opened: Scheduling;
  onClose: () => void;
}

export function EditPacing({ url, opened, onClose }: EditProps): ReactNode {
  const { timezone, workingHours, minGapSeconds, softBounceThreshold } = opened;
  const [when, setWhen] = useState(workingHours ? 'hours' : 'always');
  return (
    <FormDialog
      title="Edit the pacing"
      submit="Save"
      run={(form) => save(url, opened, form)}
      onClose={onClose}
    >
      <SelectField
        label="Cold mail goes"
        name="when"
        choices={{ hours: 'In working hours', always: 'At any time' }}
        value={when}
        onChange={({ target }) => setWhen(target.value)}
        hint="An answer to somebody who has written goes at once, whatever you choose."
      />
      {when === 'hours' && <HoursFields hours={workingHours ?? USUAL_HOURS} />}
      <ZoneField opened={timezone} />
      <div className="pair">
        <Field
          label="Gap, in seconds"
          name="minGapSeconds"
          type="number"
          min={0}
          max={86_400}
          defaultValue={minGapSeconds}
          required
        />
        <Field
          label="Soft bounces to give up after"
          name="softBounceThreshold"
          type="number"
          min={1}
          max={100}
          defaultValue={softBounceThreshold}
          required
        />
      </div>
    </FormDialog>
  );
}

function HoursFields({ hours }: { hours: Hours }): ReactNode {
  const days = workingDays(hours);
  return (
    <>
      <CheckGroup label="Working days" name="days">
        <div className="row days">
          {DAYS.map((day) => (
            <Check
              key={day}
              name="days"
              value={day}
              label={sentence(day)}
              defaultChecked={days.includes(day)}
            />
          ))}
        </div>
      </CheckGroup>
      <div className="pair">
        <Field label="From" name="start" defaultValue={hours.start} required />
        <Field label="Until" name="end" defaultValue={hours.end} required />
      </div>
    </>
  );
}
