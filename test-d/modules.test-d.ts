import { expectTypeOf } from 'expect-type'
import {
  type Container,
  createContainer,
  createRegistry,
  type LoggingServices,
  type Namespace,
  type ServicesOf,
} from 'typed-needle'
import { Adder, Db, Postgres } from './fixtures.js'

export function registerServices(c: Container<{ db: Db }>) {
  return c.register('invoices', (c) => [c.db])
}

const base = createRegistry().register('db', () => new Postgres())
const required = base.require(registerServices).require({ registerServices })
expectTypeOf<ServicesOf<typeof required>>().toEqualTypeOf<{ db: Postgres; invoices: Db[] }>()

// A promise gives a promise, and so does an async module.
const loading = Promise.resolve({ registerServices, App: { Billing: { install: registerServices } } })
expectTypeOf(base.require(loading).then((app) => app.invoices)).toEqualTypeOf<Promise<Db[]>>()
expectTypeOf(base.require(loading, 'App.Billing', 'install').then((app) => app.invoices)).toEqualTypeOf<Promise<Db[]>>()
expectTypeOf(base.builder.require(loading).then((b) => b.container.invoices)).toEqualTypeOf<Promise<Db[]>>()
expectTypeOf(base.require(async (c: Container) => c.registerValue('n', 1)).then((app) => app.n)).toEqualTypeOf<
  Promise<number>
>()
// @ts-expect-error the needs of an imported module are checked too
void createRegistry().require(loading)

// An inline module sees everything, and one that returns nothing adds nothing.
expectTypeOf(base.require((c) => c.register('mine', (c) => c.db)).mine).toEqualTypeOf<Postgres>()
const silent = base.require(() => {}).require((c: Container<LoggingServices>) => void c.logFor('module'))
expectTypeOf<ServicesOf<typeof silent>>().toEqualTypeOf<{ db: Postgres }>()

// Modules extend and need namespaces.
const first = (c: Container) =>
  c.namespace('ops', (ns) => ns.registerValue('add', new Adder()).registerValue('db', new Postgres()))
const second = (c: Container) => c.namespace('ops', (ns) => ns.registerValue('n', 1))
const third = (c: Container<{ ops: Namespace<{ db: Db }> }>) =>
  c.namespace('ops', (ns) => ns.register('list', (c) => [c.db]))
const merged = createRegistry().require(first).require(second).require(third)
expectTypeOf<ServicesOf<typeof merged>>().toEqualTypeOf<{
  ops: Namespace<{ add: Adder; db: Postgres; n: number; list: Db[] }>
}>()
// @ts-expect-error ops.db is missing
createRegistry().require(second).require(third)
// @ts-expect-error a namespace in place of a service
createRegistry().registerValue('ops', 1).require(first)

// Modules fulfil an interface, in any order, whether they take all of it or a part.
interface Services {
  db: Db
  invoices: Db[]
}
const withDb = (c: Container<Services>) => c.register('db', () => new Db())
expectTypeOf(createRegistry<Services>().require(registerServices).require(withDb).invoices).toEqualTypeOf<Db[]>()
// @ts-expect-error db is missing
createRegistry<Services>().require(registerServices).get('invoices')

// In a child, an addition shadows.
expectTypeOf(createContainer(base.registerValue('invoices', 1)).require(registerServices).invoices).toEqualTypeOf<
  Db[]
>()

// Async services, scoped ones and scope values come along.
const requests = (c: Container) => c.registerAsync('pool', async () => new Db()).declareScope<{ user: string }>()
const audit = (c: Container<{ pool: Db }, { user: string }>) =>
  c.register('audit', (c) => [c.user], { model: 'scoped' })
const app = createRegistry().require(requests).require(audit)
expectTypeOf(app.start().then((started) => started.createScope({ user: 'a' }).audit)).toEqualTypeOf<Promise<string[]>>()
expectTypeOf(app.require((c: Container) => c.registerValue('pool', new Db())).pool).toEqualTypeOf<Db>()
// @ts-expect-error it is not started
app.get('pool')
// @ts-expect-error the value is required
void app.start().then((started) => started.createScope())
// @ts-expect-error the scoped need is missing
createRegistry().registerValue('pool', new Db()).require(audit)
createRegistry()
  .register('db', () => new Db(), { model: 'scoped' })
  // @ts-expect-error a scoped service does not meet a plain need
  .require(registerServices)
