const notText = ['button', 'checkbox', 'color', 'radio', 'range', 'submit']

/** The grid types through a hidden field of its own, which does not count. */
export const isTextField = (target: EventTarget | null): boolean =>
  (target instanceof HTMLTextAreaElement ||
    (target instanceof HTMLInputElement && !notText.includes(target.type))) &&
  !target.closest('.hex-grid')
