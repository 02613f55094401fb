import { expectTypeOf } from 'expect-type'
import {
  construct,
  type Container,
  createContainer,
  createRegistry,
  type Group,
  membersOf,
  type Module,
  type Resolver,
} from 'typed-needle'
import { Adder, Calculator, Db, Postgres } from './fixtures.js'

export declare class Orders {
  constructor(db: Db, adder: Adder, limit?: number)
  place(): void
}
export declare class Mailer {
  static inject: readonly ['config.host', 'db']
  constructor(host: string, db: Db)
  send(): void
}
export declare class Session {
  constructor(user: string)
  end(): void
}
export declare class Router {
  constructor(db: Db, ...adders: Adder[])
  route(): void
}
export declare class Box<Item> {
  constructor(item: Item)
  item: Item
}

export const base = createRegistry()
  .register('db', construct(Postgres))
  .register('add', construct(Adder))
  .register('fresh', construct(Adder), { model: 'prototype' })
  .namespace('config', (config) => config.registerValue('host', '').registerValue('limit', 1))
  .declareScope<{ user: string }>()

// Names, paths, optional and rest parameters, and static inject.
expectTypeOf(base.register('orders', construct(Orders, 'db', 'add')).orders).toEqualTypeOf<Orders>()
expectTypeOf(base.register('orders', construct(Orders, 'db', 'fresh', 'config.limit')).orders).toEqualTypeOf<Orders>()
expectTypeOf(base.register('router', construct(Router, 'db')).router).toEqualTypeOf<Router>()
expectTypeOf(base.register('router', construct(Router, 'db', 'add', 'fresh')).router).toEqualTypeOf<Router>()
expectTypeOf(base.register('mailer', construct(Mailer)).mailer).toEqualTypeOf<Mailer>()
expectTypeOf(base.register('mailer', construct(Mailer, 'config.host', 'db')).mailer).toEqualTypeOf<Mailer>()
expectTypeOf(base.register('box', construct(Box<Db>, 'db')).box).toEqualTypeOf<Box<Db>>()
declare class Reader {
  constructor(config: Resolver<{ host: string }>)
}
base.register('reader', construct(Reader, 'config'))

// Every model and option.
export const scoped = base.register('session', construct(Session, 'user'), { model: 'scoped', dispose: 'end' })
expectTypeOf(scoped.createScope({ user: '' }).session).toEqualTypeOf<Session>()
base.register('session', construct(Session, 'user'), { model: 'prototype', owned: true, stop: (each) => each.end() })
base.register('calc', construct(Calculator, 'add'), { model: 'singleton_deferred_initialize', initMethod: 'warm' })
base.register('calc', construct(Calculator, 'add'), { dispose: (calc) => calc.warm(), replace: false })
expectTypeOf(
  base.register('calc', construct(Calculator, 'add'), { model: 'multiton' }).calc(),
).toEqualTypeOf<Calculator>()
base.use({ model: 'scoped' }, (app) => app.register('session', construct(Session, 'user')))
base.use({ model: 'scoped' }, (app) => app.define({ session: construct(Session, 'user') }))

// Every place.
export const started = base
  .registerAsync('calc', construct(Calculator, 'add'), { dispose: (calc) => calc.warm() })
  .start()
expectTypeOf<Awaited<typeof started>['calc']>().toEqualTypeOf<Calculator>()
export const table = base.define({ calc: construct(Calculator, 'add'), mailer: construct(Mailer), plain: (c) => c.db })
expectTypeOf([table.calc, table.mailer, table.plain] as const).toEqualTypeOf<readonly [Calculator, Mailer, Postgres]>()
base.define({ session: construct(Session, 'user') }, { model: 'scoped', dispose: (session) => session.end() })
export const built = createRegistry<'add' | 'calc'>().define((b) =>
  b.add(construct(Adder)).calc(construct(Calculator, 'add')),
)
expectTypeOf(built.calc).toEqualTypeOf<Calculator>()
expectTypeOf(base.define((b) => b.register('calc', construct(Calculator, 'add'))).calc).toEqualTypeOf<Calculator>()
expectTypeOf(createContainer(base).register('calc', construct(Calculator, 'add')).calc).toEqualTypeOf<Calculator>()
export const nested = base.namespace('ns', (ns) =>
  ns.register('mine', construct(Adder)).register('calc', construct(Calculator, 'mine')),
)
expectTypeOf(nested.ns.calc).toEqualTypeOf<Calculator>()
export const module = (app: Container<{ add: Adder; all: Group<Calculator> }>) =>
  app.namespace('all', (all) =>
    all.register('one', construct(Calculator, 'add')).define({ two: construct(Calculator, 'add') }),
  )
expectTypeOf(membersOf(base.declare<{ all: Group<Calculator> }>().require(module).all)).toEqualTypeOf<
  Map<string, Calculator>
>()
export const annotated: Module<{ needs: { add: Adder }; provides: { calc: Calculator } }> = (app) =>
  app.register('calc', construct(Calculator, 'add'))

// An interface, in any order, keeps its own types.
export const declared = createRegistry<{ calc: Calculator; add: Adder; db: Db }, { session: Session }>()
  .declareScope<{ user: string }>()
  .define({ calc: construct(Calculator, 'add'), add: construct(Adder) })
  .register('db', construct(Postgres))
  .register('session', construct(Session, 'user'), { model: 'scoped' })
expectTypeOf(declared.db).toEqualTypeOf<Db>()

// Replacements: a scoped service stays scoped, and a dotted name reads from its namespace.
scoped.fork().register('session', construct(Session, 'user'))
scoped.fork().define({ session: construct(Session, 'user') })
nested.fork().register('ns.calc', construct(Calculator, 'mine'))
nested.fork().define({ 'ns.calc': construct(Calculator, 'mine') })
declared.fork().registerAsync('db', construct(Postgres))

// Away from a registration it lists its needs.
export const kept = construct(Orders, 'db', 'add', 'config.limit')
export const keptTable = { mailer: construct(Mailer), adder: construct(Adder) }
expectTypeOf(base.register('orders', kept).orders).toEqualTypeOf<Orders>()
expectTypeOf(base.define(keptTable).mailer).toEqualTypeOf<Mailer>()
// @ts-expect-error its needs are missing here
createRegistry().register('orders', kept)
const keptSession = construct(Session, 'user')
base.register('session', keptSession, { model: 'scoped' })
// @ts-expect-error it needs a scope
base.register('session', keptSession)
// @ts-expect-error it still counts its names
construct(Orders, 'db')
export const typed: (c: Resolver<{ add: Adder }>) => Calculator = construct(Calculator, 'add')

// Other generic wrappers of a factory get its parameters in the same way.
declare function traced<Args extends unknown[], Result>(factory: (...args: Args) => Result): (...args: Args) => Result
expectTypeOf(
  base.register(
    'name',
    traced((c, point) => [c.db, point.name] as const),
  ).name,
).not.toBeAny()
