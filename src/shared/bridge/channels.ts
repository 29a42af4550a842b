export const channels = {
  invoke: 'bytescope:invoke',
  reply: 'bytescope:reply',
  cancel: 'bytescope:cancel',
  acknowledge: 'bytescope:acknowledge',
  push: 'bytescope:push',
  drop: 'bytescope:drop',
} as const
