import { expect, test } from 'vitest'
import { Addresses } from '@shared/addresses'
import { GridLayout } from '../../../src/renderer/grid/grid-layout'

const geometry = { bytesPerRow: 16, group: 1, characterWidth: 8, rowHeight: 20, width: 1000 }

test.each([
  [0n, false, '00000011'],
  [0xffff_ff00n, false, '0FFFFFF11'],
  [0xffff_8000_0000_0000n, false, 'FFFF800000000011'],
  [0xffff_8000_0000_0000n, true, '18446603336221196305'],
])('the gutter holds addresses from %s exactly (decimal: %s)', (base, decimalOffsets, label) => {
  const addresses = new Addresses(base)
  const layout = new GridLayout({ ...geometry, decimalOffsets, highestAddress: addresses.highest(0x100) })
  expect(layout.addressLabel(addresses.at(0x11))).toBe(label)
  expect(layout.left('hex', 0)).toBeGreaterThan(layout.gutterLeft + label.length * geometry.characterWidth)
})
