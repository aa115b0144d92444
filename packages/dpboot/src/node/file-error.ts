import { DpbootError } from '@dpboot/numeric';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'the system does not permit it',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'it already exists',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
};

/** The code of an error from the operating system, such as `'ENOENT'`. */
export function systemCode(error: unknown): string | undefined {
  const { syscall, code } = Object(error) as NodeJS.ErrnoException;
  return syscall === undefined ? undefined : code;
}

/** Runs file operations. A failure of the system's becomes "cannot `action`: reason". */
export async function withFile<T>(action: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const code = systemCode(cause);
    if (code === undefined) throw cause;
    const reason = REASONS[code] ?? `the system reports ${code}`;
    throw new DpbootError('FILE_FAILED', `cannot ${action}: ${reason}`, { cause });
  }
}

/** The result of an operation, or `undefined` if the system refuses it with one of these codes. */
export async function unless<T>(
  codes: readonly string[],
  operation: Promise<T>,
): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (codes.includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** A path as a message shows it: whole, because its end matters most. */
export function showPath(path: string): string {
  return `"${path}"`;
}
