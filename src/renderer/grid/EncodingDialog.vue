<script setup lang="ts">
import { encodingChoices } from '@shared/encodings'
import { useWorkspace } from '../app/workspace'
import QuickPick from '../ui/QuickPick.vue'

const { view } = useWorkspace().active()

const choices = [{ id: null, label: 'Automatic' }, ...encodingChoices].map(({ id, label }) => ({
  label,
  detail: id === view.encoding ? 'current' : '',
  run: () => (view.encoding = id),
}))
</script>

<template>
  <QuickPick title="Text Encoding" placeholder="Type an encoding's name" :choices="choices" />
</template>
