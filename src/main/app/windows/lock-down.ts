import { app, session } from 'electron'

/** Copy buttons need this one. It can only put text on the clipboard. */
const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write'

/** No page may navigate, open a window, embed another or gain a permission. Call this before the first window. */
export function lockDown(): void {
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.on('will-frame-navigate', (event) => {
      // A reload, which live reloading needs, goes nowhere new.
      if (!event.isMainFrame || event.url !== contents.getURL()) event.preventDefault()
    })
  })
  const { defaultSession } = session
  defaultSession.setPermissionRequestHandler((_contents, permission, decide) => decide(isAllowed(permission)))
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission))
  defaultSession.on('will-download', (event) => event.preventDefault())
  // With any language set, Chromium downloads its dictionary, even though spell checking is off.
  defaultSession.setSpellCheckerLanguages([])
}
