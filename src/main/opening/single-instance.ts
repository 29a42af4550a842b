import { app } from 'electron'
import * as v from 'valibot'

const handoverSchema = v.object({ paths: v.array(v.string()) })

/**
 * True in the first launch. A later one hands over its paths and gets false. They travel as the lock's data, already
 * absolute, because the `argv` that Electron passes on has been reordered.
 */
export function becomeOnlyInstance(paths: string[], receive: (paths: string[]) => void): boolean {
  app.on('second-instance', (_event, _argv, _folder, data) =>
    receive(v.is(handoverSchema, data) ? data.paths : []),
  )
  return app.requestSingleInstanceLock({ paths })
}
