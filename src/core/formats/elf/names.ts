const listed = (names: string): Record<number, string> => ({ ...names.split(' ') })

export const fileTypes = listed('NONE REL EXEC DYN CORE')

export const systems: Record<number, string> = {
  0: 'System V',
  2: 'NetBSD',
  3: 'GNU/Linux',
  6: 'Solaris',
  9: 'FreeBSD',
  12: 'OpenBSD',
  255: 'Standalone',
}

export const machines: Record<number, string> = {
  0: 'No machine',
  2: 'SPARC',
  3: 'x86',
  4: 'Motorola 68000',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC 64',
  22: 'S/390',
  40: 'ARM',
  42: 'SuperH',
  43: 'SPARC V9',
  50: 'IA-64',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'AArch64',
  190: 'CUDA',
  224: 'AMD GPU',
  243: 'RISC-V',
  247: 'BPF',
  258: 'LoongArch',
}

export const segmentTypes: Record<number, string> = {
  ...listed('NULL LOAD DYNAMIC INTERP NOTE SHLIB PHDR TLS'),
  0x6474e550: 'GNU_EH_FRAME',
  0x6474e551: 'GNU_STACK',
  0x6474e552: 'GNU_RELRO',
  0x6474e553: 'GNU_PROPERTY',
}

export const sectionTypes: Record<number, string> = {
  ...listed('NULL PROGBITS SYMTAB STRTAB RELA HASH DYNAMIC NOTE NOBITS REL SHLIB DYNSYM'),
  14: 'INIT_ARRAY',
  15: 'FINI_ARRAY',
  16: 'PREINIT_ARRAY',
  17: 'GROUP',
  18: 'SYMTAB_SHNDX',
  19: 'RELR',
  0x6ffffff6: 'GNU_HASH',
  0x6ffffffd: 'VERDEF',
  0x6ffffffe: 'VERNEED',
  0x6fffffff: 'VERSYM',
}

export const dynamicTags: Record<number, string> = {
  ...listed(
    'NULL NEEDED PLTRELSZ PLTGOT HASH STRTAB SYMTAB RELA RELASZ RELAENT STRSZ SYMENT INIT FINI SONAME RPATH ' +
      'SYMBOLIC REL RELSZ RELENT PLTREL DEBUG TEXTREL JMPREL BIND_NOW INIT_ARRAY FINI_ARRAY INIT_ARRAYSZ ' +
      'FINI_ARRAYSZ RUNPATH FLAGS',
  ),
  0x6ffffef5: 'GNU_HASH',
  0x6ffffff0: 'VERSYM',
  0x6ffffff9: 'RELACOUNT',
  0x6ffffffb: 'FLAGS_1',
  0x6ffffffe: 'VERNEED',
  0x6fffffff: 'VERNEEDNUM',
}

const bindings = listed('LOCAL GLOBAL WEAK')
const symbolTypes = listed('NOTYPE OBJECT FUNC SECTION FILE COMMON TLS')

export const symbolKind = (info: number): string =>
  `${bindings[info >> 4] ?? info >> 4} ${symbolTypes[info & 15] ?? info & 15}`

export const permissions = (flags: number): string =>
  (flags & 4 ? 'r' : '-') + (flags & 2 ? 'w' : '-') + (flags & 1 ? 'x' : '-')
