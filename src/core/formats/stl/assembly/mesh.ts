export * from './edges'
export * from './welding'
