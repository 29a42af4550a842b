import { UserError } from '@shared/errors'
import type { Report } from '@shared/structure'
import type { TemplateParser } from '@shared/templates'
import type { Content } from '../bytes/content'
import type { Control } from '../jobs/job'
import type { FieldList } from '../structure/field-list'

type Way<Result> = (parser: TemplateParser, source: Content, control: Control) => Result

const refuse: Way<never> = ({ id }) => {
  throw new UserError(`The template ${id} cannot be applied yet.`)
}

export const templateTree: Way<FieldList> = refuse
export const templateReport: Way<Report> = refuse
