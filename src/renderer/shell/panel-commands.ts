import { allCommands } from '../app/commands'
import { panelsOf, type Command } from '../app/features'
import { useLayout } from '../app/layout'

/** A command for each bottom panel whose feature has not given its own. */
export const panelCommands = (): Command[] =>
  panelsOf('bottomPanels')
    .map(({ id, title, order }): Command => ({
      id: `panel.${id}`,
      label: title,
      menu: { name: 'View', order: 300 + order },
      run: () => useLayout().showPanel(id),
    }))
    .filter(({ id }) => !allCommands().some((command) => command.id === id))
