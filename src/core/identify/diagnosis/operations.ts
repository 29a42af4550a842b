import type { Operations } from '../../structure/format'

const diagnosis: Operations = {
  id: 'diagnosis',
  changes: {
    undo: async (source, args, control) => (await import('./restore')).restore(source, args, control),
  },
}

export default diagnosis
