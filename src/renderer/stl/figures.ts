/** Six digits are all that a float32 can vouch for. */
export function figure(value: number): string {
  const rounded = Number(value.toPrecision(6))
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9)
  return isPlain ? rounded.toLocaleString('en-US', { maximumSignificantDigits: 6 }) : rounded.toExponential()
}

export const sizeText = (size: number[]): string => size.map(figure).join(' × ')
