import * as v from 'valibot'
import { defineCall } from './contract'

export const chooseAndOpen = defineCall()('opening.choose', {})
export const openSample = defineCall()('opening.sample', { sample: v.picklist(['png', 'stl']) })
