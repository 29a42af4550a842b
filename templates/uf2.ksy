meta:
  id: uf2
  title: USB flashing format (UF2)
  file-extension: uf2
  license: MIT
  endian: le
  -probe: '^UF2\nWQ\]\x9e'
seq:
  - { id: blocks, type: block, repeat: eos }
types:
  block:
    seq:
      - { id: magic, contents: ["UF2\n", 0x57, 0x51, 0x5d, 0x9e] }
      - { id: flags, type: u4 }
      - { id: address, type: u4 }
      - { id: size, type: u4, valid: { max: 476 } }
      - { id: number, type: u4 }
      - { id: block_count, type: u4 }
      - { id: family, type: u4, if: flags & 0x2000 != 0, doc: The kind of chip. }
      - { id: file_size, type: u4, if: flags & 0x2000 == 0 }
      - { id: data, size: size }
      - { id: padding, size: 476 - size }
      - { id: end_marker, contents: [0x30, 0x6f, 0xb1, 0x0a] }
