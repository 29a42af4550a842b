import * as v from 'valibot'
import { mediaTypes } from '../media'
import { defineCall, idSchema } from './contract'

/**
 * Streams a snapshot of a document. A small one comes as its bytes. A large one comes as one URL that answers range
 * requests, and the call then lasts until it is cancelled, which revokes the URL.
 */
export const lendMedia = defineCall<void, ArrayBuffer | { url: string }>()('media.lend', {
  id: idSchema,
  type: v.picklist(mediaTypes),
})
