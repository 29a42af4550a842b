import { AxeBuilder } from '@axe-core/playwright'
import { expect, type App } from './app'

/** Runs axe over the window as it stands, in both themes. */
export async function expectAccessible(app: App, screen = 'the window') {
  for (const theme of ['light', 'dark'] as const) {
    await app.setTheme(theme)
    // Electron cannot open the blank page that axe's newer mode needs.
    const { violations } = await new AxeBuilder({ page: app.page }).setLegacyMode().analyze()
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    )
    expect(found, `${screen}, ${theme}`).toEqual([])
  }
}
