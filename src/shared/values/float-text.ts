/** The powers of ten that a double holds exactly. */
const powersOfTen = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))

/** `value` to so many significant digits. Arithmetic is several times faster than `toPrecision`. */
function roundToDigits(value: number, digits: number, exponent: number): number {
  const places = digits - 1 - exponent
  const scale = powersOfTen[Math.abs(places)]
  if (scale === undefined) return Number(value.toPrecision(digits))
  return places >= 0 ? Math.round(value * scale) / scale : Math.round(value / scale) * scale
}

/**
 * The shortest text that reads back as `value` in a float type narrower than a double, to which `narrow` rounds.
 * A whole number below 10^9 keeps all its digits, since zeros in their place would be no shorter.
 */
export function narrowFloatText(value: number, narrow: (value: number) => number): string {
  const magnitude = Math.abs(value)
  if (!Number.isFinite(value) || (magnitude < 1e9 && Number.isInteger(value))) return float64Text(value)
  const exponent = Math.floor(Math.log10(magnitude))
  for (let digits = 1; digits < 17; digits++) {
    const short = roundToDigits(value, digits, exponent)
    if (narrow(short) !== value) continue
    // Text half-way between two floats would read differently in a parser that does not go through a double.
    if (narrow(short * (1 + Number.EPSILON)) !== narrow(short * (1 - Number.EPSILON))) continue
    return magnitude < 1e9 ? String(short) : short.toExponential()
  }
  return String(value)
}

/** Gives `0.1` for the float32 nearest to a tenth. It also gives `-0`, `NaN`, `Infinity` and `-Infinity`. */
export const float32Text = (value: number): string => narrowFloatText(Math.fround(value), Math.fround)

export function float64Text(value: number): string {
  if (Object.is(value, -0)) return '-0'
  return Math.abs(value) < 1e17 ? String(value) : value.toExponential()
}
