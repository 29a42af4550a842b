import { iconv } from '../../text/iconv'

/** Of two that read a text alike, the earlier is taken. */
export const cyrillicPages = [
  'windows-1251',
  'koi8-r',
  'koi8-u',
  'cp866',
  'iso-8859-5',
  'maccyrillic',
  'cp855',
]

/** Letters by their rough share, in percent, of text in the Slavic languages. */
const letterShares: [letters: string, share: number][] = [
  ['оаеи', 8.5],
  ['нт', 6.5],
  ['срвл', 4.5],
  ['кмдпу', 3],
  ['языьбгчі', 1.7],
  ['йхжшюцщфъј', 0.7],
  ['эёїєўљњћђџґѓќѕ', 0.2],
]
const weights = new Map(
  letterShares.flatMap(([letters, share]) =>
    [...letters].map((letter) => [letter, Math.log2(share)] as const),
  ),
)
const punctuationWeight = -1
const symbolWeight = -7
const oddnessWeight = -5
/** A capital within a word, a sign that no word starts with, or a run that nobody could say. */
const odd =
  /\p{Ll}(?=[Ѐ-Я])|(?<!\p{L})[ьыЬЫ]|(?<=[бвгджзклмнпрстфхцчшщ])й|(?<=[аеиоуыэюя])[ьыъ]|[бвгджзклмнпрстфхцчшщ]{5}|[аеиоуыэюя]{4}|\p{L}[«»„“”№…†‡•°](?=\p{L})/gu

/** How much like Cyrillic writing the characters beyond ASCII are. Real text has about 2, and a wrong page under 1. */
function scoreOf(text: string): number {
  const beyondAscii = text.replace(/[\0-\x7f]/g, '')
  let total = oddnessWeight * (text.match(odd)?.length ?? 0)
  for (const character of beyondAscii) {
    const lower = character.toLowerCase()
    const weight =
      weights.get(lower) ?? (/[«»„“”’–—…№\xa0]/.test(character) ? punctuationWeight : symbolWeight)
    total += lower === character ? weight : weight - 0.5
  }
  return total / beyondAscii.length
}

/** The Cyrillic code page that reads these bytes best, and how well. */
export function bestCyrillicPage(sample: Buffer): { encoding: string; score: number } {
  return cyrillicPages
    .map((encoding) => ({ encoding, score: scoreOf(iconv.decode(sample, encoding)) }))
    .reduce((best, page) => (page.score > best.score ? page : best))
}
