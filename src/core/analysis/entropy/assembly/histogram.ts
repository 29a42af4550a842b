export const data: usize = memory.data(256 * 1024, 64)
/** 256 doubles, which `count` adds to. */
export const totals: usize = memory.data(256 * 8, 16)

// With one table, each count of a repeated byte would wait for the one before it.
const tableCount = 4
const tableSize = 256 * 4 + 16
const tables = memory.data(tableCount * tableSize, 16)

/** Spelled out, since only a constant can be the offset that a load or store adds for free. */
// @inline
function addFour(word: u32): void {
  const a = (word << 2) & 0x3fc
  const b = (word >> 6) & 0x3fc
  const c = (word >> 14) & 0x3fc
  const d = (word >> 22) & 0x3fc
  store<u32>(a, load<u32>(a, tables) + 1, tables)
  store<u32>(b, load<u32>(b, tables + tableSize) + 1, tables + tableSize)
  store<u32>(c, load<u32>(c, tables + 2 * tableSize) + 1, tables + 2 * tableSize)
  store<u32>(d, load<u32>(d, tables + 3 * tableSize) + 1, tables + 3 * tableSize)
}

// @inline
function add(byte: u32, amount: u32): void {
  store<u32>(tables + byte * 4, load<u32>(tables + byte * 4) + amount)
}

export function count(length: i32): void {
  let at = data
  for (const end = data + (length & ~31); at < end; at += 32) {
    const first = v128.load8_splat(at)
    if (i8x16.all_true(v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at, 16), first)))) {
      add(load<u8>(at), 32)
      continue
    }
    addFour(load<u32>(at, 0))
    addFour(load<u32>(at, 4))
    addFour(load<u32>(at, 8))
    addFour(load<u32>(at, 12))
    addFour(load<u32>(at, 16))
    addFour(load<u32>(at, 20))
    addFour(load<u32>(at, 24))
    addFour(load<u32>(at, 28))
  }
  for (; at < data + length; at++) add(load<u8>(at), 1)

  for (let byte = 0; byte < 256; byte++) {
    let sum: u32 = 0
    for (let table = 0; table < tableCount; table++) sum += load<u32>(tables + table * tableSize + byte * 4)
    store<f64>(totals + byte * 8, load<f64>(totals + byte * 8) + <f64>sum)
  }
  memory.fill(tables, 0, tableCount * tableSize)
}
