<script setup lang="ts">
import { X } from '@lucide/vue'
import { printable } from '@shared/display'
import { dismiss, messages, type ShownMessage } from '../app/messages'
import IconButton from '../ui/IconButton.vue'
import SeverityIcon from '../ui/SeverityIcon.vue'

function act(message: ShownMessage): unknown {
  dismiss(message)
  return message.action?.run()
}
</script>

<template>
  <section class="messages" aria-label="Messages" aria-live="polite" data-pane>
    <div
      v-for="message in messages"
      :key="message.text"
      class="popup message"
      :role="message.severity === 'error' ? 'alert' : undefined"
    >
      <SeverityIcon :severity="message.severity" />
      <p class="grow selectable">{{ printable(message.text) }}</p>
      <button v-if="message.action" type="button" class="button small" @click="act(message)">
        {{ message.action.label }}
      </button>
      <IconButton class="dismiss" :icon="X" label="Dismiss" @mousedown.prevent @click="dismiss(message)" />
    </div>
  </section>
</template>

<style scoped>
.messages {
  position: fixed;
  z-index: 40;
  right: 14px;
  bottom: 36px;
  display: flex;
  flex-direction: column;
  gap: 8px;
  width: 400px;
}
.message {
  display: flex;
  gap: 8px;
  padding: 10px 6px 10px 12px;
  overflow-wrap: anywhere;
  pointer-events: auto;
}
.dismiss {
  margin-block: -4px;
}
</style>
