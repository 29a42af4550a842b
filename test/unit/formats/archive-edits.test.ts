import { crc32, gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { join, le16, makeWav } from '../../support/formats'
import { changed, edited, problemsOf, runTool } from '../../support/inspecting'

const python = (script: string, input: Buffer) =>
  runTool('python3', ['-c', `import io,sys,zipfile\n${script}`], { input })

/** Into a pipe, Python puts the CRC in a descriptor. */
const zipOf = (bytes: Buffer, isStreamed: boolean) =>
  python(
    `out = ${isStreamed ? 'sys.stdout.buffer' : 'io.BytesIO()'}
with zipfile.ZipFile(out, 'w') as z: z.writestr('a.wav', sys.stdin.buffer.read())
${isStreamed ? '' : 'sys.stdout.buffer.write(out.getvalue())'}`,
    bytes,
  )
/** Python checks the CRC as it reads. */
const unzipped = (zip: Buffer) =>
  python("sys.stdout.buffer.write(zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read())).read('a.wav'))", zip)

const wav = makeWav({ samples: 20 })

test.each([false, true])(
  "every copy of a ZIP entry's CRC follows an edit within it (streamed: %s)",
  async (isStreamed) => {
    const zip = await edited('zip', zipOf(wav, isStreamed), 'sampleRate', '11025')
    expect(await problemsOf(zip)).toEqual([])
    expect(unzipped(zip)).toEqual(await edited('riff', wav, 'sampleRate', '11025'))
  },
)

test('an edit hides no damage in a ZIP entry', async () => {
  const zip = zipOf(wav, false)
  const damaged = changed(zip, zip.indexOf(wav) + wav.length - 1, 1)
  expect(await problemsOf(await edited('zip', damaged, 'sampleRate', '11025'))).toEqual([
    expect.stringContaining('CRC'),
  ])
})

test('the CRC of a gzip header follows an edit', async () => {
  const plain = gzipSync('text')
  const header = changed(plain.subarray(0, 10), 3, 2)
  const gzip = await edited(
    'gzip',
    join(header, le16(crc32(header) & 0xffff), plain.subarray(10)),
    'modified',
    '99',
  )
  expect([gzip.readUInt32LE(4), gunzipSync(gzip).toString()]).toEqual([99, 'text'])
})
