import { defineStore } from 'pinia'
import { computed, reactive } from 'vue'
import { largestMinLength, stringEncodings, type StringsQuery } from '@shared/analysis/queries'
import { perDocument } from '../../app/document'
import { HitList } from './hit-list'

export const stringsOf = perDocument((document) => new HitList(document, 'strings'))

export const useStrings = defineStore('strings', () => {
  const form = reactive({ minLength: 6, encodings: [...stringEncodings], filter: '' })
  const fault = computed(() => {
    const { minLength, encodings } = form
    if (encodings.length === 0) return 'Tick at least one encoding.'
    const isValid = Number.isInteger(minLength) && minLength >= 1 && minLength <= largestMinLength
    return isValid ? null : `Enter a minimum length from 1 to ${largestMinLength}.`
  })
  const query = computed((): StringsQuery => ({ kind: 'strings', ...form, encodings: [...form.encodings] }))
  return { form, fault, query }
})
