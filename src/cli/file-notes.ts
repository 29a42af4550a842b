import { fileEvents } from '@core/files/file-events'
import { plural } from '@shared/display'
import { printNote } from './terminal'

/** Prints what writes have to say. What it gives names the inputs that grew while they were read. */
export function reportOnFiles(): () => void {
  const reports: (() => void)[] = []
  fileEvents.on('notice', (text) => printNote(`bytescope: ${text}`))
  fileEvents.on('opened', ({ name, size, guard }) =>
    reports.push(() => {
      if (guard.hasGrown)
        printNote(
          `bytescope: ${name} grew meanwhile. This result is for the ${plural(size, 'byte')} that it had when opened.`,
        )
    }),
  )
  return () => reports.forEach((report) => report())
}
