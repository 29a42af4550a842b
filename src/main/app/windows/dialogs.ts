import { dirname, join } from 'node:path'
import { app, dialog } from 'electron'
import { CancelledError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import type { AppWindow } from './app-window'

// Each of these throws CancelledError if the user backs out, which the window passes over in silence.

function startFolder({ workspace }: AppWindow): string {
  const path = workspace.active?.path ?? workspace.tabs.findLast((tab) => tab.path)?.path
  return path ? dirname(path) : app.getPath('home')
}

async function choose(
  window: AppWindow,
  title: string,
  properties: Electron.OpenDialogOptions['properties'],
): Promise<string[]> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window.browserWindow, {
    title,
    properties,
    defaultPath: startFolder(window),
  })
  if (canceled || filePaths.length === 0) throw new CancelledError()
  return filePaths
}

export const chooseFiles = (window: AppWindow, title: string): Promise<string[]> =>
  choose(window, title, ['openFile', 'multiSelections'])

export const chooseFile = async (window: AppWindow, title: string): Promise<string> =>
  (await choose(window, title, ['openFile']))[0]

export const chooseFolder = async (window: AppWindow, title: string): Promise<string> =>
  (await choose(window, title, ['openDirectory', 'createDirectory']))[0]

/** The dialog has asked before it gives the path of a file that exists. */
export async function chooseSavePath(
  window: AppWindow,
  title: string,
  suggestedName: string,
): Promise<string> {
  const { canceled, filePath } = await dialog.showSaveDialog(window.browserWindow, {
    title,
    defaultPath: join(startFolder(window), safeFileName(suggestedName)),
    properties: ['showOverwriteConfirmation', 'createDirectory'],
  })
  if (canceled || !filePath) throw new CancelledError()
  return filePath
}

/** Offers the choices and Cancel. The first choice is the default. */
export async function ask<const Choice extends string>(
  window: AppWindow,
  question: { message: string; detail?: string; choices: Choice[] },
): Promise<Choice> {
  const { message, detail, choices } = question
  const { response } = await dialog.showMessageBox(window.browserWindow, {
    type: 'warning',
    message,
    detail,
    buttons: [...choices, 'Cancel'],
    defaultId: 0,
    cancelId: choices.length,
    noLink: true,
  })
  if (response >= choices.length) throw new CancelledError()
  return choices[response]
}
