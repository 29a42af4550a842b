/** A 16-bit IEEE 754 layout. DataView has none on the runtimes we support. */
export interface HalfFloat {
  fromBits(bits: number): number
  /** Rounds to nearest, ties to even. A value past the largest becomes infinity. */
  toBits(value: number): number
}

function roundToEven(value: number): number {
  const rounded = Math.round(value)
  return rounded - value === 0.5 && rounded % 2 === 1 ? rounded - 1 : rounded
}

function halfFloat(fractionBits: number): HalfFloat {
  const one = 1 << fractionBits
  const topExponent = 0x7fff >> fractionBits
  const bias = topExponent >> 1
  const infinity = topExponent * one
  /** The worth of the last fraction bit, by stored exponent. Subnormals share that of exponent 1. */
  const steps = Float64Array.from(
    { length: topExponent },
    (_, exponent) => 2 ** (Math.max(exponent, 1) - bias - fractionBits),
  )
  return {
    fromBits(bits) {
      const exponent = (bits & 0x7fff) >> fractionBits
      const fraction = bits & (one - 1)
      const sign = bits & 0x8000 ? -1 : 1
      if (exponent === topExponent) return fraction ? NaN : sign * Infinity
      return sign * (exponent ? one + fraction : fraction) * steps[exponent]
    },
    toBits(value) {
      if (Number.isNaN(value)) return infinity + one / 2
      const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0
      const magnitude = Math.abs(value)
      // log2 can be one out only right beside a power of two, where both exponents round to that power.
      const exponent = Math.max(1, Math.floor(Math.log2(magnitude)) + bias)
      if (exponent >= topExponent) return sign + infinity
      // A fraction that rounds up to the next power of two carries into the exponent by itself.
      return sign + (exponent - 1) * one + roundToEven(magnitude / steps[exponent])
    },
  }
}

export const float16 = halfFloat(10)
export const bfloat16 = halfFloat(7)
