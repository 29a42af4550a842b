import { plural } from '@shared/display'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { layoutOf, readTriangles } from './layout'

export function checkStl(source: Content, control: Control): Report {
  const layout = layoutOf(source)
  let triangles = 0
  for (const batch of readTriangles(source, layout, control)) triangles += batch.count
  return {
    headline: plural(triangles, 'triangle'),
    summary: { encoding: layout.encoding, triangles },
    problems: [],
  }
}
