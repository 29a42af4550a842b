<script setup lang="ts">
import { ref } from 'vue'
import { openUrl } from '@shared/bridge/urls'
import AppDialog from '../../ui/AppDialog.vue'
import { useDialogTask } from '../../ui/dialogs'
import NoteList from '../../ui/NoteList.vue'

const task = useDialogTask()
const url = ref('')
</script>

<template>
  <AppDialog
    title="Open URL"
    :width="520"
    submit-label="Download"
    :can-submit="url.trim() !== '' && !task.busy"
    @submit="task.run('Downloading', openUrl, { url })"
  >
    <label class="row">
      Address
      <input
        v-model="url"
        class="grow mono"
        placeholder="https://"
        maxlength="8192"
        @input="task.error = null"
      />
    </label>
    <NoteList v-if="task.error" :error="task.error" />
    <p v-else class="muted" role="status">
      {{ task.busy ? 'Waiting for the server…' : 'The download opens as a document that is not saved yet.' }}
    </p>
  </AppDialog>
</template>
