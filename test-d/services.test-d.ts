import { expectTypeOf } from 'expect-type'
import {
  type Builder,
  type Container,
  createContainer,
  createRegistry,
  type Multiton,
  type Namespace,
  type Prototype,
  type Resolver,
  type ServicePoint,
  type ServicesOf,
} from 'typed-needle'
import { Adder, Calculator, Db, Postgres } from './fixtures.js'

// The three styles give one map.
const byRegister = createRegistry()
  .register('add', () => new Adder())
  .register('calc', (c) => new Calculator(c.add))
const byNames = createRegistry<'add' | 'calc'>().define((b) =>
  b.add(() => new Adder()).calc(({ add }) => new Calculator(add), { model: 'prototype' }),
)
const byInterface = createRegistry<{ add: Adder; calc: Calculator }>().define((b) =>
  b.calc((c) => new Calculator(c.add)).register('add', () => new Adder()),
)
expectTypeOf<ServicesOf<typeof byRegister>>().toEqualTypeOf<{ add: Adder; calc: Calculator }>()
expectTypeOf<ServicesOf<typeof byNames>>().toEqualTypeOf<{ add: Adder; calc: Calculator }>()
expectTypeOf<ServicesOf<typeof byInterface>>().toEqualTypeOf<{ add: Adder; calc: Calculator }>()
expectTypeOf([byRegister.calc, byNames.get('calc'), byInterface.calc]).toEqualTypeOf<Calculator[]>()

// Declarations come later too, and a block may use `this` or a helper.
const helper = (b: Builder<{ add: Adder }>) => b.register('helped', (c) => c.add)
const later = byRegister
  .declare<'port'>()
  .define(function () {
    return this.port(() => 80)
      .declare<{ host: string; url: string }>()
      .url((c) => `${c.host}:${c.port}`)
      .host(() => 'here')
  })
  .define(helper)
  .define(() => {})
expectTypeOf<ServicesOf<typeof later>>().toEqualTypeOf<{
  add: Adder
  calc: Calculator
  port: number
  host: string
  url: string
  helped: Adder
}>()
expectTypeOf(later.builder.register('more', () => 1).container.more).toEqualTypeOf<number>()

// A declared type guides literals, callbacks and arguments.
interface Guided {
  config: { mode: 'dev' | 'live'; onPort(port: number): string }
  level: 'debug' | 'info'
  table: Multiton<[name: string], Db>
  row: Prototype<[id: number], number[]>
}
const guided = createRegistry<Guided>()
  .register('config', () => ({ mode: 'dev', onPort: (port) => port.toFixed() }))
  .registerValue('level', 'info')
  .register('table', (c, point, name) => (expectTypeOf(name).toEqualTypeOf<string>(), new Postgres()), {
    model: 'multiton',
    key: (name) => name.length,
  })
  .register('row', (c, point, id) => [id], { model: 'prototype' })
expectTypeOf(guided.table).toEqualTypeOf<(name: string) => Db>()
expectTypeOf(guided.get('row', 1)).toEqualTypeOf<number[]>()

// Unusual service types come out exactly.
// oxlint-disable-next-line typescript/no-explicit-any
declare const anything: any
const unusual = createRegistry()
  .register('any', () => anything)
  .register('unknown', (): unknown => 1)
  .register('never', (): never => {
    throw new Error('never')
  })
  .register('union', (): string | Db | undefined => undefined)
  .register('flag', () => true)
  .register('function', () => (n: number) => String(n))
  .register(
    'generic',
    () =>
      <Item>(item: Item) =>
        item,
  )
  .register('promise', async () => new Db())
  .register('record', (): Record<string, number> => ({}))
  .register('empty', () => new Set())
  .registerValue('given', Promise.resolve(1))
  .registerValue('anyValue', anything)
expectTypeOf(unusual.any).toBeAny()
expectTypeOf(unusual.get('anyValue')).toBeAny()
expectTypeOf(unusual.get('unknown')).toBeUnknown()
expectTypeOf(() => unusual.get('never')).returns.toBeNever()
expectTypeOf(unusual.union).toEqualTypeOf<string | Db | undefined>()
expectTypeOf(unusual.get('flag')).toEqualTypeOf<boolean>()
expectTypeOf(unusual.function).toEqualTypeOf<(n: number) => string>()
expectTypeOf(unusual.generic(new Db())).toEqualTypeOf<Db>()
expectTypeOf(unusual.promise).toEqualTypeOf<Promise<Db>>()
expectTypeOf(unusual.record).toEqualTypeOf<Record<string, number>>()
expectTypeOf(unusual.empty).toEqualTypeOf<Set<unknown>>()
expectTypeOf(unusual.given).toEqualTypeOf<Promise<number>>()

// A name that is not one known string adds nothing.
declare const wide: string
declare const either: 'add' | 'calc'
declare const pattern: `job-${string}`
declare const unsure: 'x' | 'y'
const unchanged = byRegister
  .register(wide, () => 1)
  .registerValue(pattern, 1)
  .register(unsure, () => 1)
  .namespace(wide)
  .registerAsync(wide, () => 1)
expectTypeOf<ServicesOf<typeof unchanged>>().toEqualTypeOf<{ add: Adder; calc: Calculator }>()
expectTypeOf(byRegister.get(either)).toEqualTypeOf<Adder | Calculator>()
expectTypeOf(byRegister.findDefinition(wide)).toEqualTypeOf<ServicePoint | undefined>()
expectTypeOf(byRegister.findDefinition('add')?.instance()).toEqualTypeOf<Adder | undefined>()
// @ts-expect-error it would have to suit both
byRegister.register(either, () => new Adder())

// Arguments come from the factory.
const withArgs = createRegistry()
  .register('table', (c, point, name: string, shard?: number) => new Db(), {
    model: 'multiton',
    key: (name) => name.length,
    dispose: (db) => db.close(),
  })
  .register('size', (c, point, unit = 'm') => [unit], { model: 'prototype' })
  .register('lone', () => new Db(), { model: 'multiton' })
expectTypeOf(withArgs.table).toEqualTypeOf<(name: string, shard?: number) => Db>()
expectTypeOf(withArgs.get('table', 'users', 1)).toEqualTypeOf<Db>()
expectTypeOf([withArgs.size, withArgs.get('size', 'km')]).toEqualTypeOf<string[][]>()
expectTypeOf(withArgs.lone()).toEqualTypeOf<Db>()

// A replacement keeps the map's type, and sees what it replaces.
const replaced = createRegistry()
  .register('db', () => new Db())
  .register('db', (c) => (expectTypeOf(c.db).toEqualTypeOf<Db>(), new Postgres()))
expectTypeOf(replaced.db).toEqualTypeOf<Db>()

// Reserved names work through get, and never as a property that gives something else.
const awkward = createRegistry()
  .registerValue('name', 1)
  .registerValue('then', 2)
  .registerValue('constructor', 3)
  .registerValue('__proto__', 4)
expectTypeOf([
  awkward.get('name'),
  awkward.get('then'),
  awkward.get('constructor'),
  awkward.get('__proto__'),
]).toEqualTypeOf<number[]>()
expectTypeOf(awkward.name).toEqualTypeOf<string>()
// @ts-expect-error a container is never a thenable
void awkward.then
// @ts-expect-error nor does c offer it
awkward.register('other', (c) => c.name)
// @ts-expect-error unknown until registered
createRegistry().get('toString')

// Defaults reach the types for the length of a block.
const withDefaults = createRegistry()
  .use({ model: 'multiton' }, (c) =>
    c
      .register('box', (c, point, n: number) => [n])
      .use({ dispose: false }, (c) => c.register('kept', () => 1))
      .useOnly({}, (c) => c.register('reset', () => 1)),
  )
  .register('after', () => 1)
expectTypeOf<ServicesOf<typeof withDefaults>>().toEqualTypeOf<{
  box: Multiton<[n: number], number[]>
  kept: Multiton<[], number>
  reset: number
  after: number
}>()
withDefaults.useOnly(withDefaults.use({ model: 'prototype_deferred' }))
withDefaults.use(withDefaults.defaults)

// More services are assignable to fewer.
export const fewer: Container<{ add: Adder }> = byNames
export const none: Container = guided
export const readOnly: Resolver<{ calc: Calculator }> = byInterface
export const wider: Container<{ db: Db }> = createRegistry().registerValue('db', new Postgres())
export const marked: Container<{ table: Multiton<[string], Db> }> = withArgs
export const sameAgain: typeof byNames = byNames.fork().registerValue('add', new Adder()).registerValue('extra', 1)
export const deep: Container<{ ops: Namespace<{ add: Adder }> }> = createRegistry().namespace('ops', (ns) =>
  ns.registerValue('add', new Adder()).registerValue('more', 1),
)
// @ts-expect-error never the reverse
export const more: Container<{ add: Adder; calc: Calculator }> = fewer
// @ts-expect-error also for a service without a property
export const hidden: Container<{ name: string }> = byNames
// @ts-expect-error a resolver cannot register
export const writable: Container = readOnly

// A child inherits, and may shadow with any type.
const child = createContainer(byRegister, 'child').register('add', (c) => [c.add])
expectTypeOf(child.add).toEqualTypeOf<Adder[]>()
expectTypeOf(child.calc).toEqualTypeOf<Calculator>()
expectTypeOf(
  byRegister.register('inner', (c) => createContainer(c).registerValue('n', 1)).inner.calc,
).toEqualTypeOf<Calculator>()
expectTypeOf(createContainer<'n'>().define((b) => b.n(() => 1)).n).toEqualTypeOf<number>()
// @ts-expect-error its own service keeps its type
child.registerValue('add', 1)
// @ts-expect-error a bare container has no built-in services
createContainer().get('logFor', 'name')
