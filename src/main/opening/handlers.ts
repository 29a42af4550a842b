import { join } from 'node:path'
import { readFile } from 'node:fs/promises'
import { app } from 'electron'
import { Content } from '@core/bytes/content'
import { chooseAndOpen, openSample } from '@shared/bridge/opening'
import { handle } from '../bridge/handle'
import { chooseFiles } from '../windows/dialogs'
import { openPaths } from './open-paths'

handle(chooseAndOpen, async (_args, { window }) => openPaths(await chooseFiles(window, 'Open'), window))

// A sample opens as a copy with no path, so that Save never writes into the installation.
handle(openSample, async ({ sample }, { window }) => {
  const name = `sample.${sample}`
  window.workspace.open({
    name,
    content: Content.fromBytes(await readFile(join(app.getAppPath(), 'samples', name))),
  })
})
