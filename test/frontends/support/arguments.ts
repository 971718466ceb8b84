// Random arguments for the functions that the differential tests run.
import fc from 'fast-check'

export const number = fc.integer({ min: -1, max: 3 })
export const text = fc.constantFrom('', 'a', 'b')
const maybe = <T>(value: fc.Arbitrary<T>) => fc.oneof(fc.constant(undefined), value)
export const few = <T>(value: fc.Arbitrary<T>) => fc.array(value, { maxLength: 3 })
export const options = fc.record(
  {
    n: number,
    text: fc.oneof(text, fc.constant(null)),
    flag: fc.boolean(),
    sort: fc.constantFrom('id', 'name', 'age'),
    direction: fc.constantFrom('asc', 'desc'),
    ids: few(number),
    tags: few(text),
    range: fc.record({ from: number, to: number }, { requiredKeys: ['from'] }),
    people: few(fc.record({ name: text, age: maybe(number) })),
  },
  { requiredKeys: ['sort', 'ids', 'people'] },
)
