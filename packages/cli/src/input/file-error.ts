const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder; check the path',
  ENOTDIR: 'a part of the path is not a folder; check the path',
  EISDIR: 'this is a folder; name a file',
  EACCES: 'permission denied; check who may use the file',
  ENOSPC: 'the disk is full; make room or choose another place',
};

/** A system error, put in words, behind the path as the user gave it. */
export function fileError(path: string, cause: unknown): Error {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return new Error(`${path}: ${CAUSES[code] ?? message}`, { cause });
}
