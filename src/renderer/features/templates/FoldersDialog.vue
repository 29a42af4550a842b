<script setup lang="ts">
import { X } from '@lucide/vue'
import { addLibraryFolder, readLibrary, removeLibraryFolder } from '@shared/bridge/templates'
import { plural, printable } from '@shared/display'
import { call } from '../../app/bridge'
import { useLatest } from '../../app/use-latest'
import AppDialog from '../../ui/AppDialog.vue'
import IconButton from '../../ui/IconButton.vue'
import { library } from './state'

const found = useLatest(
  () => library.revision,
  (signal) => call(readLibrary, {}, { signal }),
)

async function change(made: Promise<void>): Promise<void> {
  await made
  library.revision++
}
</script>

<template>
  <AppDialog title="Library Folders" :width="520">
    <p class="muted">
      The .ksy files in and below these folders join the library. One whose signature matches is applied to a
      file that has no built-in parser.
    </p>
    <div v-for="(folder, index) in found.value?.folders" :key="folder" class="row">
      <span class="grow truncate mono" :title="printable(folder)">{{ printable(folder) }}</span>
      <IconButton
        :icon="X"
        :label="`Remove ${folder}`"
        @click="change(call(removeLibraryFolder, { index }))"
      />
    </div>
    <p role="status">
      {{
        found.error ??
        (found.value ? `The library has ${plural(found.value.entries.length, 'template')}.` : 'Reading…')
      }}
    </p>
    <template #footer>
      <button type="button" class="button" @click="change(call(addLibraryFolder, {}))">Add a Folder…</button>
    </template>
  </AppDialog>
</template>
