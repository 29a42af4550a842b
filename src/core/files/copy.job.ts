import { ftruncateSync } from 'node:fs'
import { chunksSync } from '../bytes/byte-source'
import { writeSize } from '../bytes/sink'
import { implementJob } from '../jobs/job'
import { copyJob } from './copy'
import { disk } from './disk'
import { FileSink } from './file-sink'

const zeros = Buffer.alloc(64 * 1024)

function writeLeavingHoles(fd: number, bytes: Buffer, position: number): void {
  for (let at = 0; at < bytes.length;) {
    const block = bytes.subarray(at, at + zeros.length)
    at += block.equals(zeros) ? block.length : disk.writeSync(fd, block, position + at)
  }
}

export default implementJob(copyJob, ({ source, fd, sparse }, control) => {
  const sink = new FileSink(fd)
  if (sparse) ftruncateSync(fd, source.size)
  for (const { bytes, offset } of chunksSync(source, undefined, writeSize)) {
    control.progress(offset, source.size)
    if (sparse) writeLeavingHoles(fd, bytes, offset)
    else sink.write(bytes)
  }
  sink.flush()
})
