<script setup lang="ts">
import { CircleCheck } from '@lucide/vue'
import { computed } from 'vue'
import { formatCount, printable } from '@shared/display'
import { templateCaveat, templateParserName } from '@shared/templates'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import FixOffer from './FixOffer.vue'
import { canFixAll } from './problems'

const context = useDocumentContext()
const problems = computed(() => context.inspection.report?.problems ?? [])
</script>

<template>
  <section class="problems" aria-labelledby="problems-title" :aria-busy="context.inspection.checking">
    <div class="pane-header">
      <h2 id="problems-title" class="grow">
        Problems{{ problems.length > 0 ? ` (${formatCount(problems.length)})` : '' }}
      </h2>
      <button
        v-if="canFixAll(context.document)"
        type="button"
        class="button small"
        title="Apply every proved fix and salvage that drops no bytes. Guesses are left out."
        @click="runCommand('structure.fixAll')"
      >
        Fix All
      </button>
    </div>
    <div v-if="context.inspection.error" class="note failure">
      <p>The check did not finish. {{ context.inspection.error }}</p>
      <button type="button" class="button small" @click="context.inspection.checkAgain()">Check Again</button>
    </div>
    <p v-else-if="!context.inspection.report" class="note">Checking…</p>
    <p
      v-else-if="problems.length === 0 && context.inspection.report.identity.parser === templateParserName"
      class="note"
    >
      None seen. {{ templateCaveat }}
    </p>
    <p v-else-if="problems.length === 0 && context.inspection.report.identity.parser" class="note">
      <CircleCheck class="fine" aria-hidden="true" /> No problems found.
    </p>
    <p v-else-if="problems.length === 0" class="note">None seen. This format is not checked in depth.</p>
    <ul v-else>
      <li v-for="(problem, index) in problems" :key="index">
        <button type="button" class="problem" @click="context.view.select(problem)">
          <SeverityIcon :severity="problem.severity" />
          <span class="grow"
            >{{ printable(problem.message) }}
            <span class="mono muted">{{ context.view.addresses.format(problem.offset) }}</span></span
          >
        </button>
        <FixOffer v-if="problem.fix" :fix="problem.fix" />
      </li>
    </ul>
  </section>
</template>

<style scoped>
.problems {
  display: flex;
  flex: none;
  flex-direction: column;
  max-height: 45%;
  border-top: 1px solid var(--border);
}
.note {
  display: flex;
  align-items: center;
  gap: 6px;
  padding: 0 10px 10px;
  color: var(--text-muted);
  font-size: 12px;
}
.failure {
  flex-direction: column;
  align-items: start;
  overflow: auto;
  overflow-wrap: anywhere;
}
.fine {
  color: var(--success);
}
ul {
  margin: 0;
  padding: 0 0 4px;
  overflow: auto;
  list-style: none;
}
.problem {
  display: flex;
  gap: 6px;
  width: 100%;
  padding: 4px 10px;
  font-size: 12px;
  text-align: left;
  overflow-wrap: anywhere;
}
.problem:hover {
  background: var(--hover);
}
</style>
