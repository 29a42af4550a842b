/**
 * Runs pieces of work side by side, and settles only once all have stopped. The first failure cancels the others,
 * and is the one that is thrown.
 */
export async function together<Result>(
  works: ((signal: AbortSignal) => Promise<Result>)[],
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  const stopper = new AbortController()
  const stopped = signal ? AbortSignal.any([signal, stopper.signal]) : stopper.signal
  const running = works.map((work) =>
    work(stopped).catch((error: unknown) => {
      stopper.abort(error)
      throw error
    }),
  )
  await Promise.allSettled(running)
  stopper.signal.throwIfAborted()
  return Promise.all(running)
}
