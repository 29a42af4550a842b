meta:
  id: uimage
  title: U-Boot image
  file-extension: [uimage, uimg]
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^\x27\x05\x19\x56(?!U-Boot|PPCBoot)'
seq:
  - { id: magic, contents: [0x27, 0x05, 0x19, 0x56] }
  - { id: header_crc32, type: u4 }
  - { id: created, type: u4 }
  - { id: size, type: u4 }
  - { id: load_address, type: u4 }
  - { id: entry_point, type: u4 }
  - { id: data_crc32, type: u4 }
  - { id: system, type: u1, enum: system }
  - { id: architecture, type: u1, enum: architecture }
  - { id: kind, type: u1, enum: kind }
  - { id: compression, type: u1, enum: compression }
  - { id: name, type: strz, size: 32 }
  - { id: data, size: size }
enums:
  system:
    1: openbsd
    2: netbsd
    3: freebsd
    5: linux
    14: vxworks
    16: qnx
    17: u_boot
    18: rtems
  architecture:
    1: alpha
    2: arm
    3: x86
    4: ia64
    5: mips
    6: mips64
    7: powerpc
    8: s390
    9: superh
    10: sparc
    11: sparc64
    12: m68k
    22: arm64
    23: arc
    24: x86_64
    25: xtensa
    26: riscv
  kind:
    1: standalone
    2: kernel
    3: ramdisk
    4: multi
    5: firmware
    6: script
    7: file_system
    8: device_tree
  compression:
    0: none
    1: gzip
    2: bzip2
    3: lzma
    4: lzo
    5: lz4
    6: zstd
