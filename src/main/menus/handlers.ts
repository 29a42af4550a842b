import { Menu } from 'electron'
import { menuChosen, menuNames, publishMenu } from '@shared/bridge/commands'
import { handle } from '../bridge/handle'

handle(publishMenu, ({ entries }, { window }) => {
  const template = menuNames.map((label) => ({
    label,
    submenu: entries
      .filter(({ menu }) => menu === label)
      .sort((a, b) => a.order - b.order)
      .map(({ id, label, enabled, shortcut }) => ({
        id,
        label,
        enabled,
        accelerator: shortcut,
        // The page handles the keys itself.
        registerAccelerator: false,
        click: () => window.send(menuChosen, { id }),
      })),
  }))
  Menu.setApplicationMenu(Menu.buildFromTemplate(template.filter(({ submenu }) => submenu.length > 0)))
})
