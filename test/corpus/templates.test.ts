import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { shippedFor } from '../support/templates'
import { corpusFolder, hasCorpus } from '../support/unit'

describe.skipIf(!hasCorpus)('shipped templates, on public samples', () => {
  // The values are as file(1), strings(1) or olefile give them.
  test.each([
    ['aiff', 'file-type/fixture.aif', 'form', 'AIFC'],
    ['dicom', 'small/dicom.dcm', 'file_meta[0].group', 2],
    ['icc', 'small/icc.icc', '[major_version, minor_version, year, second]', [4, 2, 2009, 20]],
    ['lnk', 'file-type/fixture.lnk', '[target_size, flags & 31]', [0, 0b11011]],
    ['midi', 'file-type/fixture.mid', '[tracks.size, division]', [2, 240]],
    ['ole', 'file-type/fixture.xls.cfb', 'directory[0].entries[1].size', 4189],
    ['ole', 'file-type/fixture.xls.cfb', 'directory[1].entries[1].name', '\x05DocumentSummaryInformation'],
    ['rar', 'file-type/fixture.rar', 'old_blocks[1].file.name', 'test.jpg'],
    ['rar', 'small/rar5.rar', 'blocks[1].header.file.name', 'n'],
    ['woff', 'file-type/fixture-otto.woff', '[size, major_version, minor_version]', [35_988, 1, 1]],
  ])('%s reads %s: %s', async (id, file, query, expected) => {
    const parsed = await shippedFor(id, readFileSync(join(corpusFolder, 'sniff', file)), file)
    expect(await parsed.value(query)).toEqual(expected)
  })
})
