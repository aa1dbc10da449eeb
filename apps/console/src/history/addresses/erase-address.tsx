import { Eraser } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { readAgain, useGet } from '../../api/queries';
import { post } from '../../api/request';
import type { Erasure } from '../../api/types';
import { FormAction } from '../../ui/action';
import { Check } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';

const ERASURES = '/v1/erasures';
const POLL_INTERVAL = 1000;

export function EraseAddress({ address }: { address: string }): ReactNode {
  return (
    <FormAction
      label="Erase"
      icon={Eraser}
      needs="administer"
      title={`Erase ${address}?`}
      submit="Erase for good"
      isDangerous
      run={async () => <Progress id={(await post<Erasure>(ERASURES, { email: address })).id} />}
    >
      <p>
        Its mail is deleted from the history and the figures, in every subaccount. Where other mail
        or the audit trail names it, a stand-in takes its place.
      </p>
      <p>
        Its suppressions stay, and keep the address. If it has none and should get no more mail,
        suppress it first.
      </p>
      <Check name="is_sure" label="I know that this cannot be undone" required />
    </FormAction>
  );
}

function Progress({ id }: { id: string }): ReactNode {
  const erasure = useGet<Erasure>(`${ERASURES}/${id}`, undefined, {
    refetchInterval: ({ state }) => state.data?.status !== 'completed' && POLL_INTERVAL,
  });
  const isOver = erasure.data?.status === 'completed';
  useEffect(() => {
    if (isOver) readAgain();
  }, [isOver]);

  return (
    <Loaded query={erasure}>
      {({ rows_changed }) => (
        <Notice tone={isOver ? 'plain' : 'wait'} role="status">
          {!isOver
            ? 'Erasing… It goes on if you close this, and its mail is shown until it is done.'
            : rows_changed > 0
              ? 'The address is erased.'
              : 'Nothing was found to erase.'}
        </Notice>
      )}
    </Loaded>
  );
}
