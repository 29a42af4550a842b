const intervalMs = 100

/** Runs `work`, which may ask for a report as often as it likes. Each is made soon after, and none once it has ended. */
export async function throttled(
  report: () => void,
  work: (askForReport: () => void) => Promise<void>,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  try {
    await work(() => {
      timer ??= setTimeout(() => {
        timer = undefined
        report()
      }, intervalMs)
    })
  } finally {
    clearTimeout(timer)
  }
}
