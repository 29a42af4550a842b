const reservedOnWindows = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i

/** Makes any text, such as a name found inside a file, into one harmless file name on every platform. */
export function safeFileName(text: string): string {
  const cleaned = text.replace(/[\p{Cc}\p{Bidi_Control}<>:"/\\|?*]/gu, '_').replace(/^[.\s-]+|[.\s]+$/g, '')
  // At four bytes a character, the last 60 still fit in a name, and they hold the extension.
  const name =
    [...cleaned]
      .slice(-60)
      .join('')
      .replace(/^[.\s-]+/, '') || 'untitled'
  return reservedOnWindows.test(name) ? `_${name}` : name
}
