import { expectTypeOf } from 'expect-type'
import { type Container, createRegistry, type Namespace, type ServicesOf } from 'typed-needle'
import { Adder, Db } from './fixtures.js'

// prettier-ignore
const deep = createRegistry().registerValue('early', 1)
  .namespace('a', (n) => n.namespace('b', (n) => n.namespace('c', (n) => n.namespace('d', (n) =>
    n.namespace('e', (n) => n.registerValue('early', 'shadow').namespace('f', (n) => n.namespace('g', (n) =>
      n.namespace('h', (n) => n.namespace('i', (n) => n.namespace('j', (n) => n.namespace('k', (n) =>
        n.register('leaf', (c) => [c.early]))))))))))))
  .registerValue('late', new Db())
expectTypeOf(deep.get('a.b.c.d.e.f.g.h.i.j.k.leaf')).toEqualTypeOf<string[]>()
expectTypeOf(deep.a.b.c.d.e.f.g.h.i.j.k.leaf).toEqualTypeOf<string[]>()
expectTypeOf(deep.a.b.c.d.e.f.g.h.i.j.k.late).toEqualTypeOf<Db>()
expectTypeOf(deep.get('a.b.c.d.early')).toEqualTypeOf<number>()
expectTypeOf(deep.register('user', (c) => c.a.b.c.d.e.f.g.h.i.j.k.leaf).user).toEqualTypeOf<string[]>()
export const shallow: Container<{ a: Namespace<{ b: Namespace<{}> }> }> = deep
// @ts-expect-error a misspelt name at the bottom
deep.get('a.b.c.d.e.f.g.h.i.j.k.lef')
// @ts-expect-error a parent does not see into a namespace
deep.get('leaf')

// Naming a namespace again extends it, and declared names reach its builder.
const extended = createRegistry<'add' | 'twice'>()
  .namespaceDefine('ops', (b) => b.add(() => new Adder()))
  .namespace('empty')
  .namespaceDefine('ops', (b) => b.twice((c) => (n: number) => c.add.add(n, n)))
expectTypeOf<ServicesOf<typeof extended>>().toEqualTypeOf<{
  ops: Namespace<{ add: Adder; twice: (n: number) => number }>
  empty: Namespace<{}>
}>()
expectTypeOf(extended.ops.registerValue('more', 1).more).toEqualTypeOf<number>()
expectTypeOf(extended.register('ops.add', (c) => c.add).get('ops.add')).toEqualTypeOf<Adder>()
expectTypeOf(extended.empty.ops.add).toEqualTypeOf<Adder>()
// @ts-expect-error an extension keeps the types
extended.namespace('ops', (ns) => ns.registerValue('add', 1))
// @ts-expect-error a sibling does not see the namespace that it was reached from
void extended.registerValue('n', 1).namespace('mine', (ns) => ns.registerValue('secret', 1)).mine.ops.secret

// An interface describes namespaces, which may be filled in several blocks.
const declared = createRegistry<{ ops: Namespace<{ add: Adder; db: Db }>; none: Namespace<{}>; user: Adder }>()
  .register('user', (c) => c.ops.add)
  .namespaceDefine('ops', (b) => b.add((c) => (c.db.close(), new Adder())))
// @ts-expect-error ops.db and none are missing
declared.get('user')
// @ts-expect-error none is missing
declared.namespace('ops', (ns) => ns.registerValue('db', new Db())).get('user')
expectTypeOf(
  declared.namespace('none').namespace('ops', (ns) => ns.registerValue('db', new Db())).ops.db,
).toEqualTypeOf<Db>()

// A module serves as a block, and its additions shadow.
const module = (c: Container<{ db: Db }>) => c.register('name', (c) => [c.db])
const asBlock = createRegistry().registerValue('db', new Db()).registerValue('name', 1).namespace('store', module)
expectTypeOf<ServicesOf<typeof asBlock>['store']>().toEqualTypeOf<Namespace<{ name: Db[] }>>()
