import type { ReactNode } from 'react';
import { useGet } from '../api/queries';
import { call } from '../api/request';
import type { Scheduling } from '../api/types';
import { duration, plural } from '../text/format';
import { FormAction } from '../ui/action';
import { Check, CheckGroup, Field } from '../ui/fields';
import { textOf } from '../ui/form-data';
import { Facts } from '../ui/page';
import { Loaded } from '../ui/states';

const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];

/** The API keeps a day as it was given: by name, or by number with Sunday as 0 or 7. */
function workingDays({ workingHours }: Scheduling): string[] {
  return DAYS.filter((name, index) =>
    workingHours?.days.some((day) => day === name.toLowerCase() || (day || 7) === index + 1),
  );
}

function schedulingOf(form: FormData): object {
  const days = form.getAll('days');
  return {
    timezone: textOf(form, 'timezone'),
    workingHours:
      days.length > 0 ? { days, start: textOf(form, 'start'), end: textOf(form, 'end') } : null,
    minGapSeconds: Number(textOf(form, 'minGapSeconds')),
    softBounceThreshold: Number(textOf(form, 'softBounceThreshold')),
  };
}

export function Pacing({ url: identityUrl }: { url: string }): ReactNode {
  const url = `${identityUrl}/scheduling`;
  const query = useGet<Scheduling>(url);
  return (
    <div className="card padded stack">
      <Loaded query={query}>
        {(scheduling) => {
          const { timezone, workingHours: hours, minGapSeconds, softBounceThreshold } = scheduling;
          const days = workingDays(scheduling);
          return (
            <>
              <Facts
                facts={{
                  'Cold mail goes': hours
                    ? `${days.join(', ')}, ${hours.start} to ${hours.end}`
                    : 'At any time',
                  'Time zone': timezone,
                  'Gap between cold mails':
                    minGapSeconds > 0 ? duration(minGapSeconds * 1000) : 'None',
                  'Gives up after': plural(softBounceThreshold, 'soft bounce'),
                }}
              />
              <div className="row quiet-row">
                <FormAction
                  label="Edit"
                  kind="quiet"
                  needs="manage"
                  title="Edit the pacing"
                  submit="Save"
                  run={(form) =>
                    call('PATCH', url, { body: schedulingOf(form) }).then(() => 'Saved.')
                  }
                >
                  <CheckGroup
                    label="Working days. With none, cold mail goes at any time"
                    name="days"
                  >
                    <div className="row days">
                      {DAYS.map((day) => (
                        <Check
                          key={day}
                          name="days"
                          value={day.toLowerCase()}
                          label={day}
                          defaultChecked={days.includes(day)}
                        />
                      ))}
                    </div>
                  </CheckGroup>
                  <div className="pair">
                    <Field
                      label="From"
                      name="start"
                      defaultValue={hours?.start ?? '09:00'}
                      required
                    />
                    <Field label="Until" name="end" defaultValue={hours?.end ?? '17:00'} required />
                    <Field label="Time zone" name="timezone" defaultValue={timezone} required />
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
                </FormAction>
              </div>
            </>
          );
        }}
      </Loaded>
    </div>
  );
}
