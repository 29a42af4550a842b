<script setup lang="ts">
import { X } from '@lucide/vue'
import { DialogContent, DialogOverlay, DialogRoot, DialogTitle } from 'reka-ui'
import { useLayout } from '../app/layout'
import IconButton from './IconButton.vue'

/** A modal form. Enter or the primary button emits `submit`; the owner closes it with `closeDialog`. */
const { width = 440, canSubmit = true } = defineProps<{
  title: string
  width?: number
  submitLabel?: string
  canSubmit?: boolean
}>()
const emit = defineEmits<{ submit: [] }>()
const layout = useLayout()

/** A field marked `data-autofocus` takes the keyboard in place of the first one. */
function focusMarkedField(event: Event): void {
  const field = (event.target as Element).querySelector<HTMLElement>('[data-autofocus]')
  if (!field) return
  event.preventDefault()
  field.focus()
}
</script>

<template>
  <DialogRoot open @update:open="layout.closeDialog()">
    <DialogOverlay class="overlay" />
    <DialogContent
      class="popup dialog"
      :style="{ width: `${width}px` }"
      :aria-describedby="undefined"
      @open-auto-focus="focusMarkedField"
      @close-auto-focus.prevent
    >
      <DialogTitle class="title truncate">{{ title }}</DialogTitle>
      <form class="stack" @submit.prevent="emit('submit')">
        <div class="body"><slot /></div>
        <div v-if="submitLabel || $slots.footer" class="row footer">
          <div class="row grow"><slot name="footer" /></div>
          <button type="button" class="button" @click="layout.closeDialog()">
            {{ submitLabel ? 'Cancel' : 'Close' }}
          </button>
          <button v-if="submitLabel" type="submit" class="button primary" :disabled="!canSubmit">
            {{ submitLabel }}
          </button>
        </div>
      </form>
      <IconButton class="close" :icon="X" label="Close dialog" @click="layout.closeDialog()" />
    </DialogContent>
  </DialogRoot>
</template>

<style scoped>
.overlay {
  position: fixed;
  z-index: 20;
  inset: 0;
  background: light-dark(#1b244033, #00000080);
}
.dialog {
  position: fixed;
  z-index: 21;
  top: min(12vh, 96px);
  left: 50%;
  display: flex;
  flex-direction: column;
  max-width: calc(100vw - 48px);
  max-height: 82vh;
  outline: none;
  translate: -50%;
}
.title {
  flex: none;
  padding: 14px 48px 6px 16px;
  font-size: 14px;
  font-weight: 600;
}
.close {
  position: absolute;
  top: 10px;
  right: 10px;
}
.body {
  display: flex;
  flex-direction: column;
  gap: 10px;
  min-height: 0;
  padding: 6px 16px 16px;
  overflow: auto;
}
.footer {
  gap: 8px;
  padding: 10px 16px;
  border-top: 1px solid var(--border);
}
</style>
