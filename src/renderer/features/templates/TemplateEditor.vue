<script setup lang="ts">
import { Save, X } from '@lucide/vue'
import { computed, onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue'
import { typeTemplate } from '@shared/bridge/templates'
import { printable } from '@shared/display'
import { faultText } from '@shared/templates'
import { call } from '../../app/bridge'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import { mountEditor, type CodeEditor } from './code-editor'
import { templateOf } from './state'

/** It is remade for each document. */
const context = useDocumentContext()
const { id } = context.document
const template = templateOf(context.document)
const host = useTemplateRef('host')
const fault = computed(() => template.applied?.faults[0])
let editor: CodeEditor | undefined

onMounted(() => {
  editor = mountEditor(host.value!, template.applied?.text ?? '', {
    type: (text) => void call(typeTemplate, { id, text }),
    save: () => void runCommand('templates.save'),
    saveAs: () => void runCommand('templates.saveAs'),
  })
  watch(
    () => template.applied,
    (now, before) => {
      if (now && before && now.revision !== before.revision) editor?.setText(now.text)
      if (now) editor?.showFaults(now.faults, now.text)
    },
    { immediate: true },
  )
  watch(
    () => template.wantsFocus,
    (wanted) => {
      if (wanted) editor?.focus()
      template.wantsFocus = false
    },
    { immediate: true },
  )
})
onBeforeUnmount(() => editor?.destroy())

function close(): void {
  template.showsEditor = false
  context.view.focus()
}
</script>

<template>
  <div class="pane-header">
    <h2>Template</h2>
    <span class="grow truncate name">
      {{ printable(template.applied?.name ?? '') }}{{ template.applied?.isUnsaved ? ' ●' : '' }}
    </span>
    <IconButton :icon="Save" label="Save the template" @click="runCommand('templates.save')" />
    <IconButton :icon="X" label="Close the editor" @click="close" />
  </div>
  <div ref="host" class="code-editor" />
  <div class="verdict" role="status">
    <button v-if="fault" type="button" class="row fault" @click="editor?.goTo(fault)">
      <SeverityIcon severity="error" />
      <span>{{ printable(fault.file ? faultText(fault) : `Line ${fault.line}: ${fault.message}`) }}</span>
    </button>
    <span v-else class="muted">Ctrl+Space completes, and F6 leaves.</span>
  </div>
</template>

<style scoped>
.name {
  font-size: 11px;
}
.code-editor {
  flex: 1;
  min-height: 0;
  border-block: 1px solid var(--border);
}
.verdict {
  flex: none;
  max-height: 30%;
  padding: 6px 10px;
  overflow: auto;
  font-size: 12px;
}
.fault {
  align-items: flex-start;
  text-align: left;
  overflow-wrap: anywhere;
}
.fault svg {
  margin-top: 2px;
}
</style>
