<script setup lang="ts">
import { allCommands, fullLabel, isEnabled, runCommand } from '../app/commands'
import { shortcutLabel } from '../app/shortcuts'
import QuickPick from '../ui/QuickPick.vue'

const choices = allCommands()
  .filter((command) => isEnabled(command) && command.id !== 'help.palette')
  .map((command) => ({
    label: `${command.menu ? `${command.menu.name}: ` : ''}${fullLabel(command)}${command.checked?.() ? ' ✓' : ''}`,
    detail: shortcutLabel(command),
    run: () => runCommand(command.id),
  }))
  .sort((a, b) => a.label.localeCompare(b.label))
</script>

<template>
  <QuickPick title="Commands" placeholder="Type a command's name" :choices="choices" />
</template>
