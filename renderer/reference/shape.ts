export interface Schema {
  type?: string | string[]
  const?: unknown
  enum?: unknown[]
  anyOf?: Schema[]
  oneOf?: Schema[]
  items?: Schema
  properties?: Record<string, Schema>
  required?: string[]
  additionalProperties?: Schema | boolean
}

/** A JSON Schema as it would be written in TypeScript, which is quicker to read. */
export function shapeOf(schema: Schema, indent = ''): string {
  const { properties, required = [], items, additionalProperties: values } = schema
  const choices =
    (schema.anyOf ?? schema.oneOf)?.map((each) => shapeOf(each, indent)) ??
    (schema.enum ?? ('const' in schema ? [schema.const] : undefined))?.map((each) => JSON.stringify(each))
  if (choices) return choices.filter((choice) => choice !== 'unknown').join(' | ')
  if (items) return `Array<${shapeOf(items, indent)}>`
  if (!properties)
    return typeof values === 'object'
      ? `Record<string, ${shapeOf(values, indent)}>`
      : [schema.type ?? 'unknown'].flat().join(' | ')
  const fields = Object.entries(properties).map(
    ([name, each]) => `${indent}  ${name}${required.includes(name) ? '' : '?'}: ${shapeOf(each, `${indent}  `)}\n`,
  )
  return fields.length > 0 ? `{\n${fields.join('')}${indent}}` : '{}'
}
