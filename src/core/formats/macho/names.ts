import { flags } from '../../structure/integers'

type Names = Record<number, string | undefined>

export const cpus: Names = {
  6: '68000',
  7: 'x86',
  12: 'ARM',
  14: 'SPARC',
  18: 'PowerPC',
  0x1000007: 'x86-64',
  0x100000c: 'ARM64',
  0x1000012: 'PowerPC 64',
  0x200000c: 'ARM64_32',
}

export const cpuName = (cpu: number): string => cpus[cpu] ?? `CPU ${cpu}`

export const fileTypes: Names = {
  1: 'Object file',
  2: 'Executable',
  3: 'Fixed library',
  4: 'Core dump',
  5: 'Preloaded executable',
  6: 'Dynamic library',
  7: 'Dynamic linker',
  8: 'Bundle',
  9: 'Library stub',
  10: 'Debug symbols',
  11: 'Kernel extension',
  12: 'File set',
}

export const fileFlags = flags({
  1: 'no undefined symbols',
  4: 'dynamically linked',
  0x10: 'prebound',
  0x80: 'two-level names',
  0x2000: 'subsections by symbol',
  0x8000: 'weak definitions',
  0x10000: 'binds to weak',
  0x20000: 'executable stack',
  0x100000: 'no re-exports',
  0x200000: 'position-independent',
  0x800000: 'thread variables',
  0x1000000: 'no heap execution',
  0x2000000: 'safe in extensions',
})

export const protection = flags({ 1: 'read', 2: 'write', 4: 'execute' })

/** Without the top bit, which says that the loader must know the command. */
export const commands: Names = {
  1: 'SEGMENT',
  2: 'SYMTAB',
  4: 'THREAD',
  5: 'UNIXTHREAD',
  0xb: 'DYSYMTAB',
  0xc: 'LOAD_DYLIB',
  0xd: 'ID_DYLIB',
  0xe: 'LOAD_DYLINKER',
  0xf: 'ID_DYLINKER',
  0x10: 'PREBOUND_DYLIB',
  0x11: 'ROUTINES',
  0x12: 'SUB_FRAMEWORK',
  0x13: 'SUB_UMBRELLA',
  0x14: 'SUB_CLIENT',
  0x15: 'SUB_LIBRARY',
  0x16: 'TWOLEVEL_HINTS',
  0x17: 'PREBIND_CKSUM',
  0x18: 'LOAD_WEAK_DYLIB',
  0x19: 'SEGMENT_64',
  0x1a: 'ROUTINES_64',
  0x1b: 'UUID',
  0x1c: 'RPATH',
  0x1d: 'CODE_SIGNATURE',
  0x1e: 'SEGMENT_SPLIT_INFO',
  0x1f: 'REEXPORT_DYLIB',
  0x20: 'LAZY_LOAD_DYLIB',
  0x21: 'ENCRYPTION_INFO',
  0x22: 'DYLD_INFO',
  0x23: 'LOAD_UPWARD_DYLIB',
  0x24: 'VERSION_MIN_MACOSX',
  0x25: 'VERSION_MIN_IPHONEOS',
  0x26: 'FUNCTION_STARTS',
  0x27: 'DYLD_ENVIRONMENT',
  0x28: 'MAIN',
  0x29: 'DATA_IN_CODE',
  0x2a: 'SOURCE_VERSION',
  0x2b: 'DYLIB_CODE_SIGN_DRS',
  0x2c: 'ENCRYPTION_INFO_64',
  0x2d: 'LINKER_OPTION',
  0x2e: 'LINKER_OPTIMIZATION_HINT',
  0x2f: 'VERSION_MIN_TVOS',
  0x30: 'VERSION_MIN_WATCHOS',
  0x31: 'NOTE',
  0x32: 'BUILD_VERSION',
  0x33: 'DYLD_EXPORTS_TRIE',
  0x34: 'DYLD_CHAINED_FIXUPS',
  0x35: 'FILESET_ENTRY',
}

/** The commands that only give an offset and a size, and what lies there. */
export const linkerData: Record<string, string | undefined> = {
  CODE_SIGNATURE: 'Code signature',
  SEGMENT_SPLIT_INFO: 'Split information',
  FUNCTION_STARTS: 'Function starts',
  DATA_IN_CODE: 'Data in code',
  DYLIB_CODE_SIGN_DRS: 'Signing requirements',
  LINKER_OPTIMIZATION_HINT: 'Linker hints',
  DYLD_EXPORTS_TRIE: 'Exports',
  DYLD_CHAINED_FIXUPS: 'Chained fixups',
}

export const platforms: Names = {
  1: 'macOS',
  2: 'iOS',
  3: 'tvOS',
  4: 'watchOS',
  5: 'bridgeOS',
  6: 'Mac Catalyst',
  7: 'iOS simulator',
  8: 'tvOS simulator',
  9: 'watchOS simulator',
  10: 'DriverKit',
  11: 'visionOS',
}

export const sectionTypes: Names = {
  1: 'zero fill',
  2: 'C strings',
  3: '4-byte literals',
  4: '8-byte literals',
  5: 'literal pointers',
  6: 'symbol pointers',
  7: 'lazy symbol pointers',
  8: 'symbol stubs',
  9: 'initialisers',
  10: 'terminators',
  11: 'coalesced',
  12: 'zero fill',
  14: '16-byte literals',
  17: 'thread data',
  18: 'zero fill',
  19: 'thread variables',
}

const symbolKinds: Names = { 0: 'undefined', 2: 'absolute', 10: 'indirect', 12: 'prebound', 14: 'defined' }

export const symbolKind = (type: number): string =>
  type & 0xe0 ? 'debug' : `${symbolKinds[type & 14] ?? 'unknown'}${type & 1 ? ', external' : ''}`
