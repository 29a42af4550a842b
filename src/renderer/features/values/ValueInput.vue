<script setup lang="ts">
/** One editable value. Its props are plain, so a field whose text stays the same is not drawn again. */
defineProps<{
  name: string
  text: string
  note?: string
  swatch?: string
  blank: boolean
  /** The text was typed, and is not written yet. */
  pending: boolean
  readOnly: boolean
  /** The id of the message that refuses the entry. */
  refusalId?: string
  wraps: boolean
}>()
const emit = defineEmits<{ type: [text: string] }>()
</script>

<template>
  <label
    class="value"
    :title="pending ? 'Enter writes it, Esc discards it' : text ? `${name}: ${text}` : name"
  >
    <component
      :is="wraps ? 'textarea' : 'input'"
      class="mono entry"
      :class="{ pending }"
      autocomplete="off"
      :value="text"
      :aria-label="name"
      :disabled="blank"
      :readonly="readOnly"
      :placeholder="note"
      :aria-invalid="refusalId ? true : undefined"
      :aria-describedby="refusalId"
      @input="emit('type', ($event.target as HTMLInputElement).value)"
    />
    <span v-if="note && text" class="note">{{ note }}</span>
    <span v-if="swatch" class="swatch" :style="{ background: swatch }" />
  </label>
</template>

<style scoped>
.value {
  display: flex;
  flex: 1;
  align-items: center;
  gap: 4px;
  min-width: 0;
}
.value .entry {
  flex: 1;
  width: 0;
  min-height: 0;
  padding: 0 2px;
  border-color: transparent;
  border-radius: 3px;
  background: none;
  line-height: 17px;
  text-overflow: ellipsis;
  resize: none;
}
.value input.entry {
  height: 19px;
}
textarea {
  field-sizing: content;
}
.value .entry:hover:enabled {
  border-color: var(--border-strong);
}
.value .entry:focus {
  outline-width: 1px;
  outline-offset: -1px;
  background: var(--surface);
}
.pending {
  color: var(--edited);
  font-style: italic;
}
.note,
.entry::placeholder {
  color: var(--text-faint);
  font: 11px var(--font-ui);
  white-space: nowrap;
}
.swatch {
  width: 28px;
  height: 12px;
  border: 1px solid var(--border-strong);
  border-radius: 3px;
}
</style>
