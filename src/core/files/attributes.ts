import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import type * as Xattr from '@napi-rs/xattr'
import { errorMessage } from '@shared/errors'
import { ignore } from './disk'
import { fileEvents } from './file-events'

/** A file's extended attributes, which on Linux include its ACL. A null value could not be read. */
export type Attributes = Map<string, Buffer | null>

const aclName = 'system.posix_acl_access'
/** These vouch for the old bytes, and the system makes new ones. */
const boundToBytes = ['security.ima', 'security.evm']

/** The build puts this system's addon beside the bundle. Without a build it comes from its package. */
function loadAddon(): typeof Xattr | null {
  for (const name of [`./xattr.${process.platform}-${process.arch}.node`, '@napi-rs/xattr']) {
    try {
      return createRequire(import.meta.url)(name) as typeof Xattr
    } catch {
      continue
    }
  }
  return null
}

let loaded: typeof Xattr | null | undefined

/** An object, so that tests can take the addon away. */
export const attributeSupport = {
  addon: (): typeof Xattr | null => (loaded === undefined ? (loaded = loadAddon()) : loaded),
}

/** Null if there is no telling what the file has. */
export async function readAttributes(path: string): Promise<Attributes | null> {
  // Windows has none of this kind.
  if (process.platform === 'win32') return new Map()
  const addon = attributeSupport.addon()
  const names = await addon
    ?.listAttributes(path)
    .catch((error: unknown) => (/not (supported|implemented)/i.test(errorMessage(error)) ? [] : null))
  if (!addon || !names) return null
  const attributes: Attributes = new Map()
  for (const name of names)
    if (!boundToBytes.includes(name)) attributes.set(name, await addon.getAttribute(path, name).catch(ignore))
  return attributes
}

/** Makes `wanted` the attributes of a file, and names those for which that failed. */
export async function giveAttributes(path: string, wanted: Attributes): Promise<string[]> {
  const [addon, present] = [attributeSupport.addon(), await readAttributes(path)]
  if (!addon || !present) return [...wanted.keys()]
  const failed: string[] = []
  // A new file takes an ACL from its folder, which could let in those whom the old one kept out.
  if (present.has(aclName) && !wanted.has(aclName))
    await addon.removeAttribute(path, aclName).catch(() => failed.push(aclName))
  // The ACL comes last, since it may take away the right to set the others.
  for (const [name, value] of [...wanted].sort(([a], [b]) => Number(a === aclName) - Number(b === aclName))) {
    if (!value) failed.push(name)
    else if (!present.get(name)?.equals(value))
      await addon.setAttribute(path, name, value).catch(() => failed.push(name))
  }
  return failed
}

/** macOS keeps an ACL where only its own tools can see it. */
async function hasHiddenAcl(path: string): Promise<boolean> {
  if (process.platform !== 'darwin') return false
  const listing = await promisify(execFile)('/bin/ls', ['-ledq', '--', path]).catch(ignore)
  return /^ \d+: /m.test(listing?.stdout ?? '')
}

/** Gives a new file the attributes of the one that it will replace. Names those that it lacks, or null if unknown. */
export async function copyAttributes(from: string, to: string): Promise<string[] | null> {
  const wanted = await readAttributes(from)
  return wanted && [...(await giveAttributes(to, wanted)), ...((await hasHiddenAcl(from)) ? [aclName] : [])]
}

export function tellLostAttributes(path: string, lost: string[] | null): void {
  if (lost?.length === 0) return
  const names = lost?.map((name) => (name === aclName ? 'its access control list' : `the attribute ${name}`))
  fileEvents.emit(
    'notice',
    names
      ? `${path} was written, but could not keep ${names.join(' or ')}.`
      : `${path} was written, but any extended attributes or ACL that it had are lost: they cannot be read here.`,
  )
}
