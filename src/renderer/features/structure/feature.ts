import type { Feature } from '../../app/features'
import ProblemCount from './ProblemCount.vue'
import { canFixAll, currentProblems, fixEverything, problemMarks, stepToProblem } from './problems'

const hasProblems = (): boolean => currentProblems().length > 0

export default function structure(): Feature {
  return {
    marks: problemMarks,
    slots: { status: ProblemCount },
    commands: [
      {
        id: 'structure.fixAll',
        label: 'Fix All Problems',
        menu: { name: 'Tools', order: 10 },
        enabled: canFixAll,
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
