// The mistakes with classes, options, annotations and the wiring functions. As in mistakes.test-d.ts, their real messages are snapshotted.
import { checkWiring, construct, type Container, containerOf, createRegistry, type Group, membersOf, type Module, type Optional, type Registry } from 'typed-needle'
import { Adder, Calculator, Db } from './fixtures.js'

declare class Session {
  constructor(user: string)
}
declare class Sum {
  constructor(...adders: Adder[])
}
declare class Misspelt {
  static inject: readonly ['ad']
  constructor(adder: Adder)
}
declare class Mistyped {
  static inject: readonly ['db']
  constructor(adder: Adder)
}
declare class Short {
  static inject: readonly []
  constructor(adder: Adder)
}
declare class Wide {
  static inject: string[]
  constructor(adder: Adder)
}
declare class Captor {
  static inject: readonly ['user']
  constructor(user: string)
}
declare abstract class Abstract {}

const app = createRegistry()
  .register('add', construct(Adder))
  .register('db', construct(Db))
  .register('adders', (c, point, id: number) => new Adder(), { model: 'multiton' })
  .register('made', (c, point, id: number) => new Adder(), { model: 'prototype' })
  .namespace('ops', (ops) => ops.register('add', construct(Adder)))
  .declareScope<{ user: string }>()

// @ts-expect-error a misspelt name
app.register('calc', construct(Calculator, 'ad')).calc.warm()
// @ts-expect-error a misspelt path
app.register('calc', construct(Calculator, 'ops.ad'))
// @ts-expect-error a misspelt name in a table
app.define({ calc: construct(Calculator, 'ad') }).calc.warm()
// @ts-expect-error a misspelt name in a builder
app.declare<'calc'>().define((b) => b.calc(construct(Calculator, 'ad')))
// @ts-expect-error a misspelt name in an async service
app.registerAsync('calc', construct(Calculator, 'ad'))
// @ts-expect-error a name that is any string
app.register('calc', construct(Calculator, String(1)))
// @ts-expect-error a parameter that no service fits
createRegistry().register('calc', construct(Calculator, 'add'))
// @ts-expect-error a service of another type
app.register('calc', construct(Calculator, 'db'))
// @ts-expect-error a promise for its value
app.register('later', async () => new Adder()).register('calc', construct(Calculator, 'later'))
// @ts-expect-error a service of another type for a rest parameter
app.register('sum', construct(Sum, 'add', 'db'))
// @ts-expect-error too few names
app.register('calc', construct(Calculator))
// @ts-expect-error too many names
app.register('calc', construct(Calculator, 'add', 'db'))
// @ts-expect-error a singleton that names a scoped service
app.register('session', construct(Session, 'user'))
// @ts-expect-error an async service that names a scoped one
app.registerAsync('session', construct(Session, 'user'))
// @ts-expect-error a multiton for a parameter
app.register('calc', construct(Calculator, 'adders'))
// @ts-expect-error a prototype with arguments for a parameter
app.register('calc', construct(Calculator, 'made'))
// @ts-expect-error an optional need for a parameter
export const optional = (app: Container<{ add: Optional<Adder> }>) => app.register('calc', construct(Calculator, 'add'))
// @ts-expect-error a misspelt name in static inject
app.register('calc', construct(Misspelt))
// @ts-expect-error a service of another type in static inject
app.register('calc', construct(Mistyped))
// @ts-expect-error too few names in static inject
app.register('calc', construct(Short))
// @ts-expect-error static inject without as const
app.register('calc', construct(Wide))
// @ts-expect-error a singleton whose static inject names a scoped service
app.define({ captor: construct(Captor) })
// @ts-expect-error a class that does not fit the service that it replaces
app.register('add', construct(Db))
// @ts-expect-error a class that does not fit its group
createRegistry<{ all: Group<Adder> }>().namespace('all', (all) => all.register('db', construct(Db)))
// @ts-expect-error a function for a class
app.register('calc', construct(() => new Adder()))
// @ts-expect-error an abstract class
app.register('calc', construct(Abstract))

// @ts-expect-error a scope of containerOf without its value
app.register('open', (c) => containerOf(c).createScope())
// @ts-expect-error a wiring check without its values
void checkWiring(app)
// @ts-expect-error a wiring check with a mistyped value
void checkWiring(app, { user: 1 })
// @ts-expect-error a wiring check of an unfinished registry
void checkWiring(createRegistry<{ db: Db }>())
// @ts-expect-error a misspelt option of membersOf
membersOf(app.ops, { inherit: true })

// @ts-expect-error a dispose method that the service lacks
app.register('other', (c) => c.db, { dispose: 'shut', stop: (db) => db.close() })
// @ts-expect-error a dispose method that needs arguments
app.registerValue('other', new Db(), { dispose: 'query' })
// @ts-expect-error a stop method that an async service lacks
app.registerAsync('other', async () => new Db(), { stop: 'drain' })
// @ts-expect-error after on register
app.register('other', () => 1, { after: ['db'] })
// @ts-expect-error stop on a prototype that is not owned
app.register('other', (c) => c.db, { model: 'prototype', owned: false, stop: 'close' })
// @ts-expect-error stop under a default model that is not owned
app.use({ model: 'prototype' }, (inner) => inner.define({ other: () => new Db() }, { owned: false, stop: (db) => db.close() }))
// @ts-expect-error an optional need as a property
export const cached = (app: Container<{ cache: Optional<Db> }>) => app.register('users', (c) => c.cache)
// @ts-expect-error a reserved name as a property
createRegistry().registerValue('keys', ['a']).register('other', (c) => c.keys)
// @ts-expect-error a reserved name late in a chain
export const late = (app: Container) => app.registerValue('a', 1).registerValue('b', 1).registerValue('c', 1).register('keys', () => 1).register('other', (c) => c.keys)
// @ts-expect-error a namespace with a reserved name late in a chain
export const named = (app: Container) => app.registerValue('a', 1).registerValue('b', 1).registerValue('c', 1).namespace('keys').register('other', (c) => c.keys)
// @ts-expect-error a dotted name that adds to a group
createRegistry<{ routes: Group<Db> }>().namespace('routes').register('routes.home', () => new Db())

type Storage = Module<{ needs: { url: string }; provides: { add: Adder }; async: { db: Db } }>
// @ts-expect-error an annotated module that forgets a service
export const forgets: Storage = (app) => app.registerAsync('db', construct(Db))
// @ts-expect-error an annotated module with a mistyped service
export const mistypes: Storage = (app) => app.registerAsync('db', construct(Db)).register('add', () => 1)
// @ts-expect-error an annotated module with an unlisted service
export const adds: Storage = (app) => app.registerAsync('db', construct(Db)).define({ add: construct(Adder), more: () => 1 })
// @ts-expect-error an annotated registry that hides an async service
export const hides: Registry<{ provides: { db: Db } }> = createRegistry().registerAsync('db', construct(Db))
