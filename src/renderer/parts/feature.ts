import { joinFiles } from '@shared/bridge/parts'
import { plural } from '@shared/display'
import { always, hasBytes } from '../app/commands'
import type { Feature } from '../app/features'
import { useLayout } from '../app/layout'
import { runTask } from '../app/tasks'
import { tellOutcome } from '../transfer/outcomes'

export default (): Feature => ({
  commands: [
    {
      id: 'file.split',
      label: 'Split into Parts…',
      menu: { name: 'File', order: 430 },
      enabled: hasBytes,
      run: async () => useLayout().openDialog((await import('./SplitDialog.vue')).default),
    },
    {
      id: 'file.join',
      label: 'Join Parts…',
      menu: { name: 'File', order: 220 },
      enabled: always,
      async run() {
        const { count, first, last, notes } = await runTask('Joining', joinFiles, {})
        tellOutcome(
          `Joined ${plural(count, 'part')}, from ${first} to ${last}. Save the result to keep it.`,
          notes,
        )
      },
    },
  ],
})
