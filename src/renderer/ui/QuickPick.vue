<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue'
import { useLayout } from '../app/layout'
import { showError } from '../app/messages'
import AppDialog from './AppDialog.vue'

export interface PickChoice {
  label: string
  detail?: string
  /** Listed last, and only by a search, so that the user learns that it exists. */
  disabled?: boolean
  run(): unknown
}

/** A dialog that narrows a list as the user types. Every typed word must be in a label. */
const { choices } = defineProps<{
  title: string
  placeholder: string
  choices: PickChoice[]
  /** Says that more choices are on their way. */
  pending?: string
}>()

const id = useId()
const layout = useLayout()
const query = ref('')
const current = ref(0)

const found = computed(() => {
  const words = query.value.toLowerCase().split(/\s+/).filter(Boolean)
  if (words.length === 0) return choices.filter(({ disabled }) => !disabled)
  const rank = ({ label, disabled }: PickChoice): number => label.length + (disabled ? 1000 : 0)
  return choices
    .filter(({ label }) => words.every((word) => label.toLowerCase().replaceAll(' ', '').includes(word)))
    .sort((a, b) => rank(a) - rank(b))
})
watch(query, () => (current.value = 0))

function step(by: number): void {
  current.value = (current.value + by + found.value.length) % found.value.length || 0
  document.getElementById(`${id}-${current.value}`)?.scrollIntoView({ block: 'nearest' })
}

async function pick(choice: PickChoice | undefined): Promise<void> {
  if (!choice || choice.disabled) return
  await layout.closeDialog()
  await Promise.resolve().then(choice.run).catch(showError)
}
</script>

<template>
  <AppDialog :title="title" :width="540" @submit="pick(found[current])">
    <input
      v-model="query"
      role="combobox"
      :aria-label="title"
      :aria-expanded="found.length > 0"
      :aria-controls="id"
      :aria-activedescendant="found.length > 0 ? `${id}-${current}` : undefined"
      :placeholder="placeholder"
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
    />
    <div v-show="found.length > 0" :id="id" class="choices" role="listbox" :aria-label="title">
      <div
        v-for="(choice, index) in found"
        :id="`${id}-${index}`"
        :key="choice.label"
        class="row choice"
        role="option"
        :aria-selected="index === current"
        :aria-disabled="choice.disabled"
        @click="pick(choice)"
      >
        <span class="grow truncate">{{ choice.label }}</span>
        <kbd>{{ choice.disabled ? 'not available now' : choice.detail }}</kbd>
      </div>
    </div>
    <p v-if="pending" class="muted" role="status">{{ pending }}</p>
    <p v-else-if="found.length === 0" class="muted">Nothing matches. Try fewer words.</p>
  </AppDialog>
</template>

<style scoped>
.choices {
  max-height: 336px;
  margin: 0 -8px -8px;
  overflow: auto;
}
.choice {
  height: 28px;
  padding: 0 8px;
  border-radius: var(--radius);
}
.choice:hover {
  background: var(--hover);
}
.choice[aria-disabled='true'] {
  color: var(--text-muted);
}
.choice[aria-selected='true'] {
  background: var(--selection);
}
</style>
