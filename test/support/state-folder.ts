import { makeScratch } from './scratch'

/** Keeps the tests' save journals out of the user's own state folder. */
export default function setup() {
  const { folder, remove } = makeScratch()
  process.env.BYTESCOPE_STATE_DIR = folder
  return remove
}
