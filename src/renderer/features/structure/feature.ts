import { defineAsyncComponent } from 'vue'
import type { Feature } from '../../app/features'
import { focusedInspection } from '../../app/inspection'
import { useWorkspace } from '../../app/workspace'
import ProblemCount from './ProblemCount.vue'
import { canFixAll, fixEverything, problemMarks, stepToProblem } from './problems'

const StructurePane = defineAsyncComponent(() => import('./StructurePane.vue'))

const hasProblems = (): boolean => Boolean(focusedInspection()?.report?.problems.length)

export default function structure(): Feature {
  const workspace = useWorkspace()
  return {
    marks: problemMarks,
    slots: { leftPane: StructurePane, status: ProblemCount },
    commands: [
      {
        id: 'structure.fixAll',
        label: 'Fix All Problems',
        menu: { name: 'Tools', order: 10 },
        edits: true,
        enabled: () => workspace.view !== null && canFixAll(workspace.view.document),
        run: fixEverything,
      },
      {
        id: 'go.nextProblem',
        label: 'Next Problem',
        shortcut: 'F8',
        menu: { name: 'Go', order: 200 },
        enabled: hasProblems,
        run: () => stepToProblem(1),
      },
      {
        id: 'go.previousProblem',
        label: 'Previous Problem',
        shortcut: 'Shift+F8',
        menu: { name: 'Go', order: 210 },
        enabled: hasProblems,
        run: () => stepToProblem(-1),
      },
    ],
  }
}
