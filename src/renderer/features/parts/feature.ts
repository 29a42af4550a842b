import { defineAsyncComponent } from 'vue'
import { joinFiles } from '@shared/bridge/parts'
import { plural } from '@shared/display'
import { always, hasBytes } from '../../app/commands'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { tellOutcome } from '../../app/messages'
import { runTask } from '../../app/tasks'

const SplitDialog = defineAsyncComponent(() => import('./SplitDialog.vue'))

export default (): Feature => ({
  commands: [
    {
      id: 'file.split',
      label: 'Split into Parts…',
      menu: { name: 'File', order: 430 },
      enabled: hasBytes,
      run: () => useLayout().openDialog(SplitDialog),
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
