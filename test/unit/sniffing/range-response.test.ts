import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { rangeResponse } from '../../../src/main/features/media/range-response'

const size = 2 ** 40
const content = Content.repeat(Buffer.from('0123456789abcdef'), size)
const respond = (range: string | null, signal = new AbortController().signal) =>
  rangeResponse({ content, type: 'audio/wav', signal }, range)

test.each([
  ['bytes=2-4', `2-4`, '234'],
  [`bytes=${size - 2}-`, `${size - 2}-${size - 1}`, 'ef'],
  [`bytes=${size - 1}-${size + 9}`, `${size - 1}-${size - 1}`, 'f'],
  ['bytes=-3', `${size - 3}-${size - 1}`, 'def'],
])('%s', async (header, range, text) => {
  const response = respond(header)
  expect([response.status, response.headers.get('content-range'), await response.text()]).toEqual([
    206,
    `bytes ${range}/${size}`,
    text,
  ])
})

test('a range outside the document is refused', () => {
  expect([`bytes=${size}-`, 'bytes=5-2', 'bytes=-0'].map((header) => respond(header).status)).toEqual([
    416, 416, 416,
  ])
})

test('a whole document is read only on demand, and not after the loan has ended', async () => {
  const loan = new AbortController()
  const response = respond(null, loan.signal)
  expect([response.status, response.headers.get('content-length')]).toEqual([200, String(size)])
  loan.abort()
  expect((await response.arrayBuffer()).byteLength).toBeLessThan(2 ** 20)
})
