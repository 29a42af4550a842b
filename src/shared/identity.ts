import type { Identity } from './structure'

/** An identity as the engine gives it. `mismatch` is set when the file's extension names another format. */
export interface Identification extends Identity {
  mismatch?: string
}

export interface ParserChoice {
  id: string
  label: string
}
