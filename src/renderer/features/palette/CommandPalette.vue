<script setup lang="ts">
import { allCommands, fullLabel, isEnabled, runCommand } from '../../app/commands'
import type { Command } from '../../app/features'
import { shortcutLabel } from '../../app/shortcuts'
import QuickPick from '../../ui/QuickPick.vue'

/** "Copy as Hex" needs no "Copy As ›" before it. */
function nameOf(command: Command): string {
  const { label, menu } = command
  const name = label.toLowerCase().startsWith(menu?.submenu?.toLowerCase() ?? '') ? label : fullLabel(command)
  return menu ? `${menu.name}: ${name}` : name
}

const choices = allCommands()
  .filter((command) => command.id !== 'help.palette')
  .map((command) => ({
    label: `${nameOf(command)}${command.checked?.() ? ' ✓' : ''}`,
    detail: shortcutLabel(command),
    disabled: !isEnabled(command),
    run: () => runCommand(command.id),
  }))
  .sort((a, b) => a.label.localeCompare(b.label))
</script>

<template>
  <QuickPick title="Commands" placeholder="Type a command's name" :choices="choices" />
</template>
