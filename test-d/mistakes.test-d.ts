// Each mistake has a label. The suite also compiles this file without the directives, and snapshots the real messages.
import { type Container, createRegistry, type Multiton, type Namespace, type Resolver } from 'typed-needle'
import { Adder, Calculator, Db, Postgres } from './fixtures.js'

const registry = createRegistry<'add' | 'calc'>().define((b) => b.add(() => new Adder()).calc((c) => new Calculator(c.add)))
const nested = createRegistry().namespace('ops', (ns) => ns.register('add', () => new Adder()))

// @ts-expect-error a misspelt name in get
registry.get('cacl').divide(1, 2)
// @ts-expect-error a misspelt property
registry.cacl.divide(1, 2)
// @ts-expect-error a misspelt name on c
const afterTypo = registry.register('other', (c) => c.ad)
// @ts-expect-error a later line that still checks
afterTypo.calc.divide('1', 2)
// @ts-expect-error a misspelt name on b
const afterBuilderTypo = createRegistry<'add' | 'calc'>().define((b) => b.add(() => new Adder()).cacl(() => 1))
afterBuilderTypo.get('add')
// @ts-expect-error a later name that still checks
afterBuilderTypo.get('nope')
// @ts-expect-error a misspelt name in a dotted path
nested.get('ops.ad')
// @ts-expect-error a path through a service
registry.get('calc.adder')
// @ts-expect-error a name that is any string
registry.get(String(1))

createRegistry<'add' | 'calc'>().define((b) =>
  b
    // @ts-expect-error a dependency used before it is registered
    .calc((c) => new Calculator(c.add))
    .add(() => new Adder()),
)

const declared = createRegistry<{ add: Adder; calc: Calculator }>()
const half = declared.register('calc', (c) => new Calculator(c.add))
// @ts-expect-error a factory that breaks the declared type
declared.register('add', () => 42).register('calc', (c) => new Calculator(c.add)).calc.warm()
// @ts-expect-error a forgotten service, in get
half.get('calc')
// @ts-expect-error a forgotten service, as a property
void half.calc
// @ts-expect-error a forgotten service, in start
void half.start()
// @ts-expect-error a forgotten service, in createScope
half.createScope()
// @ts-expect-error a declaration against a registered service
registry.declare<{ add: Db }>()
// @ts-expect-error a multiton that the interface does not type as one
declared.register('add', () => new Adder(), { model: 'multiton' })
// @ts-expect-error a Multiton without its model
createRegistry<{ table: Multiton<[string], Db> }>().register('table', () => new Db())
// @ts-expect-error a dotted name for a member that is not registered yet
createRegistry<{ ops: Namespace<{ add: Adder }> }>().register('ops.add', () => new Adder())

// @ts-expect-error a replacement of another type
registry.register('add', () => 'text')
// @ts-expect-error a replacement value of another type
registry.registerValue('add', 'text')
// @ts-expect-error an async replacement of another type
registry.registerAsync('add', async () => 'text')
// @ts-expect-error a dotted replacement of another type
nested.register('ops.add', () => 'text')
// @ts-expect-error a dotted name that replaces nothing
nested.register('ops.subtract', () => new Adder())
// @ts-expect-error a dotted name outside any namespace
nested.register('nope.add', () => new Adder())
// @ts-expect-error a scoped replacement of a singleton
registry.register('add', () => new Adder(), { model: 'scoped' })
// @ts-expect-error an empty name
registry.register('', () => 1)
// @ts-expect-error a service in place of a namespace
nested.registerValue('ops', 1)
// @ts-expect-error a namespace in place of a service
registry.namespace('add')
// @ts-expect-error a dot in the name of a namespace
registry.namespace('a.b')
// @ts-expect-error a hook of the wrong type
registry.registerValue('namespaceImplFactory', 1)

const tables = createRegistry()
  .register('table', (c, point, name: string) => new Db(), { model: 'multiton' })
  .register('row', (c, point, id: number) => ({ id }), { model: 'prototype' })
// @ts-expect-error a missing argument
tables.get('table')
// @ts-expect-error an extra argument
registry.get('calc', 1)
// @ts-expect-error a mistyped argument
tables.get('row', '1')
// @ts-expect-error a mistyped argument of a multiton property
tables.table(1)
// @ts-expect-error the property of a prototype that needs arguments
void tables.row
// @ts-expect-error an argument without a type
registry.register('other', (c, point, id) => [id], { model: 'multiton' })
// @ts-expect-error an async block
registry.define(async (b) => b.add(() => new Adder()))
// @ts-expect-error an async block of a namespace
registry.namespace('ns', (ns) => ns.require(Promise.resolve(() => {})))
// @ts-expect-error a singleton with arguments
registry.register('other', (c, point, id: number) => id)
// @ts-expect-error an unknown model
registry.register('other', (c) => c.add, { model: 'protoype' }).other.add(1, 2)
// @ts-expect-error an unknown option
registry.register('other', (c) => c.add, { modle: 'prototype' }).other.add(1, 2)
// @ts-expect-error a model that may or may not be a multiton
registry.register('other', () => 1, { model: Math.random() ? 'multiton' : 'singleton' })
// @ts-expect-error a key without a multiton
registry.register('other', () => 1, { key: () => 1 })
// @ts-expect-error a scoped default without a block
registry.use({ model: 'scoped' })

const invoices = (c: Container<{ db: Db }>) => c.register('invoices', (c) => [c.db])
// @ts-expect-error a module whose need is missing
createRegistry().require(invoices).invoices.pop()
// @ts-expect-error a module whose need is mistyped
createRegistry().registerValue('db', 'text').require(invoices)
// @ts-expect-error a module whose addition clashes
createRegistry().registerValue('db', new Db()).registerValue('invoices', 1).require(invoices)
const decorating = (c: Container<{ db: Db }>) => c.register('db', () => new Db())
// @ts-expect-error a module that replaces a service with less
createRegistry().registerValue('db', new Postgres()).require(decorating)
const scoping = (c: Container) => c.register('add', () => new Adder(), { model: 'scoped' })
// @ts-expect-error a module that makes a singleton scoped
registry.require(scoping)
// @ts-expect-error a module under a scoped default
createRegistry().use({ model: 'scoped' }, (c) => c.require(scoping))
// @ts-expect-error a string for a module
registry.require('./billing.js')
// @ts-expect-error an object that is no module
registry.require({ install: invoices })
// @ts-expect-error a misspelt target
registry.require({ App: { Billing: { install: scoping } } }, 'App.Biling')
// @ts-expect-error a misspelt method
registry.require({ App: { install: scoping } }, 'App', 'instal')
// @ts-expect-error a smaller container for a larger one
invoices(createRegistry())
// @ts-expect-error a smaller container for a larger resolver
export const resolver: Resolver<{ db: Db }> = registry

// @ts-expect-error a deferred primitive
registry.register('other', () => 1, { model: 'singleton_deferred' })
// @ts-expect-error a deferred promise
registry.register('other', async () => new Db(), { model: 'prototype_deferred' })
// @ts-expect-error a deferred element on a primitive
registry.registerValue('port', 80).pipeline('port').add('deferred')
// @ts-expect-error an initMethod that the service lacks
registry.register('other', (c) => c.calc, { model: 'singleton_initialize', initMethod: 'wram' })
// @ts-expect-error an initMethod without its model
registry.register('other', (c) => c.calc, { initMethod: 'warm' })
// @ts-expect-error an async initializer outside registerAsync
registry.register('other', (c) => c.calc, { model: 'singleton_initialize', initMethod: 'connect' })
// @ts-expect-error an element that changes the type
registry.pipeline('calc').add('broken', () => 1)
// @ts-expect-error a misspelt name in pipeline
registry.pipeline('cacl').add('initialize')

// @ts-expect-error a misspelt name in intercept
registry.intercept('cacl').doing((call, next) => next())
// @ts-expect-error an intercepted primitive
registry.registerValue('port', 80).intercept('port')
// @ts-expect-error an intercepted namespace
nested.intercept('ops')
// @ts-expect-error an async handler for a synchronous method
registry.intercept('add').doing(async (call, next) => next())
// @ts-expect-error a handler that returns another type
registry.intercept('add').doing(() => 'text')
// @ts-expect-error a misspelt method in exclude
registry.intercept('add').withOptions({ exclude: ['ad'] })
const logged = registry.intercept('add').with((c) => c.loggingInterceptor)
// @ts-expect-error both with and doing
logged.doing(() => 1)

const unstarted = createRegistry().registerAsync('db', async () => new Db())
// @ts-expect-error get before start
unstarted.get('db')
// @ts-expect-error a property before start
void unstarted.db
// @ts-expect-error a scope before start
unstarted.createScope()
// @ts-expect-error get on a fork before its own start
void unstarted.start().then((app) => app.fork().get('db'))
// @ts-expect-error an async prototype
createRegistry().registerAsync('db', () => 1, { model: 'prototype' })
// @ts-expect-error an async service in a prototype namespace
createRegistry().namespace('ns', (ns) => ns.registerAsync('db', () => 1), { model: 'prototype' })

const app = createRegistry()
  .registerValue('port', 80)
  .declareScope<{ userId: string }>()
  .register('audit', (c) => [c.userId], { model: 'scoped' })
// @ts-expect-error a scoped service outside a scope, in get
app.get('audit')
// @ts-expect-error a scoped service outside a scope, as a property
void app.audit
// @ts-expect-error a singleton that reaches a scoped service
app.register('captor', (c) => c.audit)
// @ts-expect-error a multiton that reaches a scope value
app.register('captor', (c) => c.userId, { model: 'multiton' })
// @ts-expect-error a scoped service as a module's plain need
app.require((c: Container<{ audit: string[] }>) => c)
// @ts-expect-error a member that is declared as scoped, without a model
createRegistry<{}, { audit: string[] }>().register('audit', () => [])
// @ts-expect-error a scope without its value
app.createScope({})
// @ts-expect-error a mistyped override
app.createScope({ userId: 'u1', port: '80' })
// @ts-expect-error an unknown scope value
app.createScope({ userId: 'u1', prot: 80 })
// @ts-expect-error a scope value that is registered
app.registerValue('userId', 'u1')
// @ts-expect-error a scope value against a registered service
app.declareScope<{ port: string }>()
