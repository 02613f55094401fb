// Every export here is annotated: the suite also compiles this file under isolatedDeclarations.
import { expectTypeOf } from 'expect-type'
import {
  type Container,
  createContainer,
  createRegistry,
  type Group,
  type Module,
  type Namespace,
  type Registry,
} from 'typed-needle'
import { Adder, Db } from './fixtures.js'

export const storage: Module<{
  needs: { url: string }
  provides: { add: Adder; data: Namespace<{ size: number }> }
  async: { db: Db; data: Namespace<{ index: Db }> }
  scoped: { audit: string[] }
  scopeValues: { user: string }
}> = (app) =>
  app
    .registerAsync('db', () => new Db())
    .register('add', () => new Adder())
    .namespace('data', (ns) => ns.registerValue('size', 1).registerAsync('index', (c) => c.db))
    .declareScope<{ user: string }>()
    .register('audit', (c) => [c.user, c.url], { model: 'scoped' })

const registry = createRegistry().registerValue('url', '').require(storage)
void registry.start().then((app) => {
  expectTypeOf([app.db, app.data.index]).toEqualTypeOf<Db[]>()
  expectTypeOf(app.createScope({ user: 'a' }).audit).toEqualTypeOf<string[]>()
  // @ts-expect-error the scope value is required
  app.createScope()
})
// @ts-expect-error it has to start
registry.get('add')
// @ts-expect-error its need is missing
createRegistry().require(storage)

interface Services {
  db: Db
  add: Adder
}
export const database: Module<{ needs: Services; provides: { db: Db } }> = (app) => app.register('db', () => new Db())
expectTypeOf(createRegistry<Services>().require(database).registerValue('add', new Adder()).db).toEqualTypeOf<Db>()
// @ts-expect-error add is still missing
createRegistry<Services>().require(database).get('db')

export const route: Module<{ needs: { routes: Group<Db> }; provides: { routes: Namespace<{ home: Db }> } }> = (app) =>
  app.namespace('routes', (routes) => routes.register('home', () => new Db()))
expectTypeOf(createRegistry<{ routes: Group<Db> }>().require(route).routes.home).toEqualTypeOf<Db>()

export const tidy: Module<{ provides: { data: Namespace<{}> } }> = (app) =>
  app.namespace('data', (ns) => ns.register('helper', () => new Db()))

// The annotation has to be true.
// @ts-expect-error db is async
export const hidesAsync: Module<{ provides: { db: Db } }> = (app) => app.registerAsync('db', () => new Db())
// @ts-expect-error it declares a scope value
export const hidesValue: Module<{}> = (app) => app.declareScope<{ user: string }>()
// @ts-expect-error an unlisted service could replace one of the application's
export const hidesService: Module<{}> = (app) => app.define({ db: () => 0 })
// @ts-expect-error it does not register db
export const lacks: Module<{ provides: { db: Db } }> = (app) => app
// @ts-expect-error nor here, where db is a need too
export const claims: Module<{ needs: Services; provides: { db: Db } }> = (app) => app
const scoped = { model: 'scoped' } as const
// @ts-expect-error db is scoped
export const hidesScope: Module<{ provides: { db: Db } }> = (app) => app.register('db', () => new Db(), scoped)
// @ts-expect-error and this one is unlisted
export const hidesScoped: Module<{}> = (app) => app.register('db', () => new Db(), scoped)
// @ts-expect-error a misspelt part
export type Misspelt = Module<{ needs: Services; provide: { db: Db } }>

// The annotation types the parameters in what a factory returns.
interface Mail {
  send(to: string): string
}
export const guided: Module<{
  provides: { made: Mail; value: Mail; entry: Mail; level: 'low' | 'high'; ns: Namespace<{ inner: Mail }> }
  async: { connected: Mail }
  scoped: { each: Mail }
}> = (app) =>
  app
    .register('made', () => ({ send: (to) => to }))
    .registerValue('value', { send: (to) => to })
    .define({ entry: (c) => ({ send: (to) => c.made.send(to) }), level: () => 'low' })
    .namespace('ns', (ns) => ns.register('inner', () => ({ send: (to) => to })))
    .registerAsync('connected', async () => ({ send: (to) => to }))
    .register('each', () => ({ send: (to) => to }), { model: 'scoped' })

// Inside the module, a service keeps its own type, with its booleans widened.
export const wider: Module<{ provides: { config: { debug: boolean }; port: number } }> = (app) =>
  app
    .register('config', () => ({ debug: false, port: 80 }))
    .register('port', (c) => {
      expectTypeOf(c.config).toEqualTypeOf<{ debug: boolean; port: number }>()
      return c.config.port
    })

export const holding = <Value>(value: Value): Module<{ provides: { one: Value; two: Value } }> => {
  return (app) => app.registerValue('one', value).define({ two: (c) => c.one })
}

// A whole registry remembers its async services and its scope values.
export const whole: Registry<{
  provides: { url: string; add: Adder; data: Namespace<{ size: number }> }
  async: { db: Db; data: Namespace<{ index: Db }> }
  scoped: { audit: string[] }
  scopeValues: { user: string }
}> = createRegistry().registerValue('url', '').registerValue('url', 'replaced').require(storage)
void whole
  .fork()
  .register('more', (c) => c.logFor(c.url))
  .start()
  .then((app) => {
    expectTypeOf([app.db, app.data.index]).toEqualTypeOf<Db[]>()
    expectTypeOf(app.createScope({ user: 'a' }).audit).toEqualTypeOf<string[]>()
    // @ts-expect-error the scope value is required
    app.createScope()
    // @ts-expect-error a fork has to start
    void app.fork().db
  })
// @ts-expect-error it has to start
whole.get('url')
export const ready: Registry<{ provides: { db: Db } }> = createRegistry().register('db', () => new Db())
expectTypeOf(ready.db).toEqualTypeOf<Db>()

// @ts-expect-error it declares a scope value
export const hidesUser: Registry<{}> = createRegistry().declareScope<{ user: string }>()
// @ts-expect-error db is async
export const hidesStart: Registry<{ provides: { db: Db }; async: { n: number } }> = createRegistry()
  .registerAsync('db', () => new Db())
  .registerAsync('n', () => 1)
// @ts-expect-error it does not register db
export const unfinished: Registry<{ async: { db: Db } }> = createRegistry<{ db: Db }>()
// @ts-expect-error a plain container has no logFor
export const plain: Registry<{ async: { db: Db } }> = createContainer().registerAsync('db', () => new Db())
// @ts-expect-error a registry has no needs
export type Needy = Registry<{ needs: Services }>

// A module may call one that promises more, and a function may be asserted to be one.
declare const exact: Module<{ provides: { db: Db & Adder } }>
export const vaguer: Module<{ provides: { db: Db } }> = (app) => exact(app)
const inferred = (app: Container) => app.register('db', () => new Db())
export const asserted = inferred as Module<{ provides: { db: Db } }>
