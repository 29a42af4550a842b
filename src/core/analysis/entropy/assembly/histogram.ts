export const data: usize = memory.data(256 * 1024, 64)
/** 256 doubles, which `count` adds to. */
export const totals: usize = memory.data(256 * 8, 16)

// With one table, each count of a repeated byte would wait for the one before it.
const tableCount = 8
const tableSize = 256 * 4 + 16
const tables = memory.data(tableCount * tableSize, 16)

// @inline
function add(table: usize, byte: u32, amount: u32): void {
  const slot = tables + table * tableSize + (byte << 2)
  store<u32>(slot, load<u32>(slot) + amount)
}

// @inline
function addEight(at: usize): void {
  add(0, load<u8>(at, 0), 1)
  add(1, load<u8>(at, 1), 1)
  add(2, load<u8>(at, 2), 1)
  add(3, load<u8>(at, 3), 1)
  add(4, load<u8>(at, 4), 1)
  add(5, load<u8>(at, 5), 1)
  add(6, load<u8>(at, 6), 1)
  add(7, load<u8>(at, 7), 1)
}

export function count(length: i32): void {
  let at = data
  for (const end = data + (length & ~31); at < end; at += 32) {
    const first = v128.load8_splat(at)
    if (i8x16.all_true(v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at, 16), first)))) {
      add((at >> 5) & 7, load<u8>(at), 32)
      continue
    }
    addEight(at)
    addEight(at + 8)
    addEight(at + 16)
    addEight(at + 24)
  }
  for (; at < data + length; at++) add(0, load<u8>(at), 1)

  for (let byte = 0; byte < 256; byte++) {
    let sum: u32 = 0
    for (let table = 0; table < tableCount; table++) sum += load<u32>(tables + table * tableSize + byte * 4)
    store<f64>(totals + byte * 8, load<f64>(totals + byte * 8) + <f64>sum)
  }
  memory.fill(tables, 0, tableCount * tableSize)
}
