import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const kinds: Record<number, [name: string, extension: string]> = {
  1: ['ELF object file', 'o'],
  2: ['ELF executable', 'elf'],
  3: ['ELF shared library', 'so'],
  4: ['ELF core dump', 'elf'],
}

const elf: Format = {
  id: 'elf',
  label: 'ELF file',
  extensions: ['elf'],
  unverified: 'its machine code and data',
  detect({ head }) {
    if (!hasSignature(head, '\x7fELF')) return null
    const type = head[head[5] === 2 ? 17 : 16]
    // A position-independent program has a library's type, but names a dynamic loader near its start.
    const isProgram =
      type === 3 && /\0\/[\w./+-]*\/(ld[\w.-]*\.so|linker)/.test(head.toString('latin1', 0, 4096))
    const [name, extension] = kinds[isProgram ? 2 : type] ?? ['ELF file', 'elf']
    return {
      name,
      mime: 'application/x-elf',
      extension,
      evidence: 'Starts with 7F and "ELF"',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./elf')).decodeElf),
}

export default elf
