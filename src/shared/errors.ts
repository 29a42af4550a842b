/** A failure whose message is fit to show as it stands: it names the cause in plain words. */
export class UserError extends Error {
  override name = 'UserError'
}

export class CancelledError extends Error {
  override name = 'CancelledError'
  constructor() {
    super('Cancelled.')
  }
}

export const isCancelled = (error: unknown): boolean =>
  error instanceof Error && (error.name === 'CancelledError' || error.name === 'AbortError')

/** The system's code for a failure, such as ENOENT. */
export const errorCode = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined

export const errorMessage = (error: unknown): string =>
  error instanceof Error ? error.message : String(error)

/** An error as it crosses a thread or process boundary, which would otherwise drop its class and code. */
export interface PackedError {
  kind: 'user' | 'cancelled' | 'unexpected'
  message: string
  code?: string
  stack?: string
}

export function packError(error: unknown): PackedError {
  const kind = isCancelled(error) ? 'cancelled' : error instanceof UserError ? 'user' : 'unexpected'
  const stack = error instanceof Error ? error.stack : undefined
  return { kind, message: errorMessage(error), code: errorCode(error), stack }
}

export function unpackError({ kind, message, code, stack }: PackedError): Error {
  if (kind === 'cancelled') return new CancelledError()
  const error = kind === 'user' ? new UserError(message) : new Error(message)
  return Object.assign(error, code && { code }, stack && { stack })
}
