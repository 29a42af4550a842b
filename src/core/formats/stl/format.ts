import type { Format } from '../../structure/format'
import { judge } from './detect'
import { changeNames } from './naming'

export default {
  id: 'stl',
  label: 'STL model',
  extensions: ['stl'],
  unverified: null,
  detect({ head, size }) {
    const verdict = judge(head, size)
    if (!verdict) return null
    const { text, ...grounds } = verdict
    const name = text ? 'ASCII STL model' : 'Binary STL model'
    return { name, mime: 'model/stl', extension: 'stl', ...(text && { encoding: text.name }), ...grounds }
  },
  fields: async (source, control) => (await import('./fields')).stlFields(source, control),
  loadFields: async () => (await import('./fields')).stlFields,
  check: async (source, control) => (await import('./check')).checkStl(source, control),
  changes: Object.fromEntries(
    changeNames.map((name) => [
      name,
      async (source, args, control) => (await import('./changes')).changes[name](source, args, control),
    ]),
  ),
} satisfies Format
