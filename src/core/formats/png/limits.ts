const MiB = 2 ** 20

/** Each is far above real use, and is stated in docs/png.md. */
export const limits = {
  chunks: 5_000_000,
  /** How far past damage the next chunk is looked for. */
  resyncDistance: 256 * MiB,
  /** The inflated bytes of one image, or of one stream that opens as a tab. */
  inflatedImage: 2048 * MiB,
  /** The inflated bytes of all frames together. */
  inflatedAnimation: 16_384 * MiB,
  /** How much more than its header promises an image is inflated, to say how large the surplus is. */
  surplus: 64 * MiB,
  /** The bytes of one text, profile or Exif block, and of all inflated ones together. */
  metadata: 64 * MiB,
  allMetadata: 256 * MiB,
  editableText: MiB / 4,
  /** Decoded as RGBA: 134 megapixels at 8 bits, and half that at 16. */
  pictureBytes: 512 * MiB,
}
