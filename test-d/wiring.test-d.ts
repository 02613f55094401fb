import { expectTypeOf } from 'expect-type'
import {
  checkWiring,
  type Container,
  containerOf,
  createContainer,
  createRegistry,
  describeGraph,
  type Group,
  membersOf,
  type Module,
  type ServiceGraph,
  toMermaid,
} from 'typed-needle'
import { Adder, Db } from './fixtures.js'

export const app = createRegistry()
  .registerAsync('db', async () => new Db())
  .declareScope<{ user: string }>()
  .register('audit', (c) => [c.user], { model: 'scoped' })
  .namespace('web', (web) => web.register('page', (c) => c.audit, { model: 'scoped' }))

// containerOf is typed as started, with the scoped services and the values, from a factory of any lifetime.
export const served = app.registerAsync('server', (c) => {
  expectTypeOf(containerOf(c).db).toEqualTypeOf<Db>()
  expectTypeOf(containerOf(c).createScope({ user: '' }).web.page).toEqualTypeOf<string[]>()
  return { open: (user: string) => containerOf(c).createScope({ user }) }
})
app.register(
  'job',
  (c) => {
    expectTypeOf(containerOf(c).db).toEqualTypeOf<Db>()
    expectTypeOf(containerOf(c).createScope({ user: '' }).audit).toEqualTypeOf<string[]>()
    // @ts-expect-error the container is outside the scope
    void containerOf(c).audit
    // @ts-expect-error a new scope needs its own values
    containerOf(c).createScope()
  },
  { model: 'scoped' },
)
app.namespace('inner', (inner) => inner.register('run', (c) => containerOf(c).createScope({ user: '' }).audit))
createRegistry<{ run: () => number }, { count: number }>().register(
  'run',
  (c) => () => containerOf(c).createScope().count,
)
export const worker = (app: Container<{}, { user: string; audit: string[] }>) =>
  app.register('worker', (c) => (user: string) => containerOf(c).createScope({ user }).audit)
export const annotated: Module<{ scopedNeeds: { audit: string[] }; provides: { run: () => string[] } }> = (app) =>
  app.register('run', (c) => () => containerOf(c).createScope().audit)

// checkWiring takes the values that createScope does, and a container that has not started.
expectTypeOf(checkWiring(app, { user: '' })).toEqualTypeOf<Promise<void>>()
void checkWiring(app.fork().registerValue('db', new Db()), { user: '', audit: [] })
void checkWiring(createRegistry())

// Inherited members have a type only in a group.
const addsOne = (app: Container<{ adders: Group<Adder> }>) =>
  app.namespace('adders', (adders) => adders.register('one', () => new Adder()))
const child = createContainer(createRegistry<{ adders: Group<Adder> }>().require(addsOne)).require(addsOne)
expectTypeOf(membersOf(child.adders, { inherited: true })).toEqualTypeOf<Map<string, Adder>>()
const plain = createRegistry().namespace('ports', (ports) => ports.registerValue('http', 80))
expectTypeOf(membersOf(plain.ports, { inherited: true })).toEqualTypeOf<Map<string, unknown>>()
expectTypeOf(membersOf(plain.ports, { inherited: false })).toEqualTypeOf<Map<string, number>>()
expectTypeOf([plain.ports].map(membersOf)).toEqualTypeOf<Map<string, number>[]>()

// A graph that is written by hand needs no paths.
expectTypeOf(describeGraph(plain).services.map(({ path }) => path)).toEqualTypeOf<(string | undefined)[]>()
export const graph: ServiceGraph = describeGraph(plain)
toMermaid({
  services: [{ name: '', fullname: '', namespace: null, kind: 'value', model: 'singleton', dependencies: [] }],
})
