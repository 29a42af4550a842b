import { rangeEnd } from '@shared/range'
import { readBytesSync } from '../bytes/byte-source'
import { implementJob } from '../jobs/job'
import {
  blankTemplate,
  namedPlaces,
  recordLengths,
  recordSampleSize,
  withField,
  withRecords,
} from './authoring'
import { blankJob, nameJob, repeatJob, suggestJob } from './library'

const suggest = implementJob(suggestJob, ({ source, text, start }) => {
  const places = start === null ? namedPlaces(text) : []
  const lengths = recordLengths(readBytesSync(source, start ?? places.at(-1)?.offset ?? 0, recordSampleSize))
  // Of the named fields, those that fit one record with the last are taken to be the record's, and the rest a header's.
  const end = rangeEnd(places.at(-1) ?? { offset: 0, length: 0 })
  const first = places.find(({ offset }) => end - offset <= (lengths[0] ?? Infinity))
  return { start: start ?? first?.offset ?? 0, lengths, end: source.size }
})

export default [
  implementJob(blankJob, ({ fileName }) => blankTemplate(fileName)),
  implementJob(nameJob, ({ text, naming }) => withField(text, naming)),
  implementJob(repeatJob, ({ text, record, end }) => withRecords(text, record, end)),
  suggest,
]
