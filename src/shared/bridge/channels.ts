export const channels = {
  invoke: 'bytescope:invoke',
  cancel: 'bytescope:cancel',
  acknowledge: 'bytescope:acknowledge',
  push: 'bytescope:push',
  drop: 'bytescope:drop',
} as const
