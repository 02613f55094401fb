// Right programs, beside the rules for options and names. The mistakes are in wiring-mistakes.test-d.ts.
import { expectTypeOf } from 'expect-type'
import { type Container, createRegistry, type Optional, optional, type Resolver } from 'typed-needle'
import { Db, Postgres } from './fixtures.js'

const app = createRegistry().register('db', () => new Db())
const open = () => new Db()

// A prototype may have a stop if it is owned, by its options or by a default.
app.register('each', open, { model: 'prototype', owned: true, stop: 'close' })
app.use({ owned: true }, (inner) =>
  inner
    .register('each', open, { model: 'prototype', stop: 'close' })
    .namespace('ns', (ns) => ns.use({ model: 'prototype' }, (deep) => deep.register('each', open, { stop: 'close' }))),
)
export const module = (given: Container) => given.register('each', open, { model: 'prototype', stop: 'close' })
const owning = createRegistry()
owning.use({ owned: true })
owning.register('each', open, { model: 'prototype', stop: 'close' })
export const maybe = (owned: boolean) => app.register('each', open, { model: 'prototype', owned, stop: 'close' })
// @ts-expect-error its own option overrides the default
owning.register('each', open, { model: 'prototype', owned: false, stop: 'close' })

// Options may be generic, or come from a variable.
export function withOptions<Options extends { dispose?: false | 'close' }>(options: Options) {
  return app.register('other', open, options).other
}
export function withDisposer<Value, Dispose extends (value: Value) => void>(value: Value, dispose: Dispose) {
  return app.registerValue('value', value, { dispose, stop: dispose }).value
}
export const perhaps = (options?: { dispose?: 'close' | ((db: Db) => void); replace?: false }) =>
  app.register('other', open, options).other

// A parameter that suggests names takes any other too.
export const has = <Name extends string>(name: Name) => [
  app.hasKey(name),
  app.knowsKey(name),
  app.findDefinition(name)?.name,
]
export const found = <Map extends object>(given: Container<Map>) =>
  given.keys().map((name) => given.findDefinition(name)?.name)
export const dynamic = <Value>(given: Container<{ value: Value }>, name: string) =>
  given.register(name, open).registerValue(name, 1).value
export const known: string[] = ['db'].filter((name) => app.knowsKey(name) && app.respondsTo(name))
expectTypeOf(app.findDefinition('db')?.instance()).toEqualTypeOf<Db | undefined>()

expectTypeOf(app.get).toBeCallableWith('db')
// @ts-expect-error there is no such service
expectTypeOf(app.get).toBeCallableWith('bd')
expectTypeOf([app.get('db')]).toEqualTypeOf<Db[]>()

// A resolver with an optional member takes a `c` in which that member has been registered.
interface Services {
  db: Db
  cache: Optional<Db>
}
const users = (c: Resolver<Services>) => [c.db, optional(c).cache]
const absent = createRegistry<Services>().register('db', open)
const present = absent.register('cache', () => new Postgres())
absent.register('users', users)
present.register('users', users).register('more', (c) => users(c), { model: 'scoped' })
users(present)
users(present.createScope())
// @ts-expect-error it must have the member's type
users(app.registerValue('cache', 1))
// @ts-expect-error an optional member is no plain one
export const certain = (c: Resolver<Services>): Resolver<{ cache: Db }> => c

// One container goes for another, whatever names their methods suggest.
export const narrowed = <Value>(wide: Container<{ value: Value; port: number }>): Container<{ port: number }> => wide
