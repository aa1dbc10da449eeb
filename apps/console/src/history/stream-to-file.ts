import { BYTE_ORDER_MARK, call } from '../api/request';

type Picker = (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;

/** Only some browsers have it, and only on HTTPS or on this machine. */
const picker = (): Picker | undefined =>
  (window as { showSaveFilePicker?: Picker }).showSaveFilePicker?.bind(window);

export const canStreamToFile = (): boolean => picker() !== undefined;

/** Asks where to save a CSV answer, and writes it there as it comes. Gives the file's name, if one was chosen. */
export async function streamToFile(
  url: string,
  suggestedName: string,
): Promise<string | undefined> {
  const file = await picker()?.({ suggestedName }).catch((error: unknown) => {
    if ((error as Error).name === 'AbortError') return undefined;
    throw error;
  });
  if (!file) return undefined;
  const { body } = await call('GET', url);
  const writable = await file.createWritable();
  await writable.write(BYTE_ORDER_MARK);
  await body?.pipeTo(writable);
  return file.name;
}
