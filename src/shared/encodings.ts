export interface EncodingChoice {
  /** A name that `core/text/iconv` knows. */
  id: string
  label: string
}

const numbered = (prefix: string, label: string, names: Record<number, string>): EncodingChoice[] =>
  Object.entries(names).map(([number, name]) => ({
    id: `${prefix}${number}`,
    label: `${label}${number} (${name})`,
  }))

/** The encodings offered wherever the user picks one. */
export const encodingChoices: EncodingChoice[] = [
  { id: 'ascii', label: 'ASCII' },
  { id: 'utf-8', label: 'UTF-8' },
  { id: 'utf-16le', label: 'UTF-16 LE' },
  { id: 'utf-16be', label: 'UTF-16 BE' },
  { id: 'utf-32le', label: 'UTF-32 LE' },
  { id: 'utf-32be', label: 'UTF-32 BE' },
  ...numbered('windows-', 'Windows-', {
    874: 'Thai',
    1250: 'Central European',
    1251: 'Cyrillic',
    1252: 'Western',
    1253: 'Greek',
    1254: 'Turkish',
    1255: 'Hebrew',
    1256: 'Arabic',
    1257: 'Baltic',
    1258: 'Vietnamese',
  }),
  ...numbered('iso-8859-', 'ISO 8859-', {
    1: 'Latin-1',
    2: 'Latin-2',
    3: 'Latin-3',
    4: 'Latin-4',
    5: 'Cyrillic',
    6: 'Arabic',
    7: 'Greek',
    8: 'Hebrew',
    9: 'Latin-5',
    13: 'Latin-7',
    15: 'Latin-9',
    16: 'Latin-10',
  }),
  ...numbered('cp', 'DOS ', { 437: 'US', 850: 'Western', 855: 'IBM Cyrillic', 866: 'Cyrillic' }),
  { id: 'macintosh', label: 'Mac Roman' },
  { id: 'maccyrillic', label: 'Mac Cyrillic' },
  { id: 'koi8-r', label: 'KOI8-R' },
  { id: 'koi8-u', label: 'KOI8-U' },
  { id: 'shift_jis', label: 'Shift-JIS' },
  { id: 'euc-jp', label: 'EUC-JP' },
  { id: 'euc-kr', label: 'EUC-KR' },
  { id: 'gbk', label: 'GBK' },
  { id: 'gb18030', label: 'GB18030' },
  { id: 'big5', label: 'Big5' },
  { id: 'cp037', label: 'EBCDIC 037 (US)' },
  { id: 'cp500', label: 'EBCDIC 500 (International)' },
  { id: 'cp1047', label: 'EBCDIC 1047 (Open Systems)' },
]

const bare = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')

/** Finds a choice by any spelling of its id, such as "UTF8" or "Shift-JIS". */
export const findEncoding = (name: string): EncodingChoice | undefined =>
  encodingChoices.find(({ id }) => bare(id) === bare(name))

/** What its bytes mean depends on an escape any way back, so only a text that is read in order can be shown in it. */
export const isStateful = (name: string): boolean => bare(name).startsWith('iso2022')

export const encodingLabel = (name: string): string =>
  findEncoding(name)?.label ?? (isStateful(name) ? name.toUpperCase() : name)
