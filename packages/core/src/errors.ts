/**
 * idle: nothing came from the peer. no-feedback: it did not report on packets. protocol: it lied.
 * The rest name the code that failed.
 */
export type SessionErrorCode = 'idle' | 'no-feedback' | 'protocol' | 'transport' | 'controller' | 'listener';

/** Why a session ended, when neither end chose to end it. */
export class SessionError extends Error {
  override readonly name: string = 'SessionError';
  readonly code: SessionErrorCode;

  constructor(code: SessionErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function blame(code: SessionErrorCode, culprit: string, cause: unknown): SessionError {
  return new SessionError(code, `${culprit} failed: ${cause instanceof Error ? cause.message : String(cause)}`, {
    cause,
  });
}
