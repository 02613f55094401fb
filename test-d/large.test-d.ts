// Past its first few services a map is kept in parts and flattened now and then. None of that may show.
import { expectTypeOf } from 'expect-type'
import { type Container, createContainer, createRegistry, type ServicesOf } from 'typed-needle'

// prettier-ignore
export const large = createRegistry().registerValue('first', 'text').registerValue('name', 1)
  .registerValue('a0', 0).registerValue('a1', 0).registerValue('a2', 0).registerValue('a3', 0).registerValue('a4', 0)
  .registerValue('a5', 0).registerValue('a6', 0).registerValue('a7', 0).registerValue('a8', 0).registerValue('a9', 0)
  .registerValue('a10', 0).registerValue('a11', 0).registerValue('a12', 0).registerValue('a13', 0).registerValue('a14', 0)
  .registerValue('a15', 0).registerValue('a16', 0).registerValue('a17', 0).registerValue('a18', 0).registerValue('a19', 0)
  .register('table', (c, point, id: number) => [id], { model: 'multiton' })
  .register('row', (c, point, id: number) => [id], { model: 'prototype' })
  .namespace('ops', (ns) => ns.registerValue('a0', 'shadow').register('read', (c) => [c.a0, c.first]))
  .register('unit', (c) => c.table(c.a19), { model: 'scoped' })
  .registerValue('b0', 0).registerValue('b1', 0).registerValue('b2', 0).registerValue('b3', 0).registerValue('b4', 0)
  .registerValue('b5', 0).registerValue('b6', 0).registerValue('b7', 0).registerValue('b8', 0).registerValue('b9', 0)
  .registerValue('b10', 0).registerValue('b11', 0).registerValue('b12', 0).registerValue('b13', 0).registerValue('b14', 0)
  .registerValue('b15', 0).registerValue('b16', 0).registerValue('b17', 0).registerValue('b18', 0).registerValue('b19', 0)
  .registerValue('b20', 0).registerValue('b21', 0).registerValue('b22', 0).registerValue('b23', 0).registerValue('b24', 0)
  .registerValue('b25', 0).registerValue('b26', 0).registerValue('b27', 0).registerValue('b28', 0).registerValue('b29', 0)
  .register('user', (c) => [c.table(1), c.ops.read, c.logFor('name'), c.b29] as const)
  .namespace('ops', (ns) => ns.register('more', (c) => c.b29))
  .require((c: Container<{ a1: number }>) => c.register('added', (c) => [c.a1]))
  .register('scopedUser', (c) => [c.unit, c.added], { model: 'scoped' })

expectTypeOf([large.first, large.ops.a0, ...large.ops.read, large.name]).toEqualTypeOf<string[]>()
expectTypeOf([large.a0, large.b29, large.get('name'), large.ops.more, large.ops.b0]).toEqualTypeOf<number[]>()
expectTypeOf([large.table(1), large.get('row', 1), large.added, large.user[0]]).toEqualTypeOf<number[][]>()
expectTypeOf(large.createScope().scopedUser).toEqualTypeOf<number[][]>()
expectTypeOf(large.createScope().ops.more).toEqualTypeOf<number>()
expectTypeOf(createContainer(large).registerValue('own', 1).registerValue('a0', 'shadow').a0).toEqualTypeOf<string>()
expectTypeOf(
  large.declare<{ late: string }>().registerValue('late', '').registerValue('later', 1).late,
).toEqualTypeOf<string>()
expectTypeOf<ServicesOf<typeof large>['b29']>().toEqualTypeOf<number>()
export const fewer: Container<{ first: string; b29: number }> = large
// @ts-expect-error a prototype that needs arguments has no property
void large.row
// @ts-expect-error a scoped service has none outside a scope
void large.unit
// @ts-expect-error a replacement keeps its type
large.registerValue('a0', 'text')
void createContainer(large)
  .registerValue('own', 1)
  // @ts-expect-error a shadow that is scoped hides the inherited service
  .register('a0', () => 1, { model: 'scoped' }).a0
