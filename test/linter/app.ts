// An application that uses most of the API. typescript-eslint's strict rules must find nothing in it.
import {
  checkWiring,
  construct,
  type Container,
  containerOf,
  createContainer,
  createRegistry,
  describeGraph,
  type Group,
  membersOf,
  type Module,
  NeedleError,
  type Optional,
  optional,
  type Registry,
  type Resolver,
  type ScopeOf,
  signalOf,
  toMermaid,
} from 'typed-needle'
import { requestScopes } from 'typed-needle/fetch'

interface Db {
  query(sql: string): Promise<string[]>
  close(): Promise<void>
}
declare function connect(url: string, options: { signal: AbortSignal }): Promise<Db>

class Orders {
  constructor(
    readonly db: Db,
    readonly user: string,
  ) {}

  list(): Promise<string[]> {
    return this.db.query(this.user)
  }
}

const storage: Module<{ needs: { url: string }; async: { db: Db } }> = (app) =>
  app.registerAsync('db', (c) => connect(c.url, { signal: signalOf(c) }), { dispose: 'close' })

const health = (app: Container<{ checks: Group<() => boolean>; cache: Optional<Map<string, string>> }>) =>
  app.namespace('checks', (checks) => checks.register('cache', (c) => () => optional(c).cache !== undefined))

const report = ({ db }: Resolver<{ db: Db }>) => ({ run: () => db.query('report') })

export const small: Registry<{ provides: { port: number } }> = createRegistry().registerValue('port', 80)

const registry = createRegistry<{ checks: Group<() => boolean> }>()
  .registerValue('url', 'postgres:orders')
  .require(storage)
  .require(health)
  .declareScope<{ user: string }>()
  .register('orders', construct(Orders, 'db', 'user'), { model: 'scoped' })
  .register('table', (c, _point, name: string) => () => c.db.query(name), { model: 'multiton' })
  .define({ report, healthy: (c) => [...membersOf(c.checks).values()].every((check) => check()) })
  .declare<'worker'>()
  .define((b) => b.worker((c) => (user: string) => containerOf(c).createScope({ user })))
  .use({ model: 'prototype' }, (app) => app.register('log', (c, point) => c.logFor(point)))
  .intercept('db', (db) => db.with((c) => c.loggingInterceptor))
  .intercept('report', (interceptor) => interceptor.doing((_call, next) => next()))
  .pipeline('healthy', (pipeline) => pipeline.add('passing', (_request, next) => next()))

const list = (scope: ScopeOf<typeof registry>) => scope.get('orders').list()

export async function main(): Promise<void> {
  await checkWiring(registry, { user: 'test' })
  await using app = await registry.start({ signal: AbortSignal.timeout(1000) })
  await using scope = app.createScope({ user: 'ann' })
  await using nested = scope.createScope()
  await using child = createContainer(app).registerValue('extra', 1)
  await using unstarted = app.fork()
  await using job = app.worker('bob')
  // eslint-disable-next-line @typescript-eslint/await-thenable -- shows that the rule is at work
  await using wrong = { [Symbol.dispose]: () => undefined }

  app.log.info({ orders: await list(nested), extra: child.extra, names: unstarted.keys(), wrong })
  await Promise.all([job.orders.list(), app.table('users')(), app.get('table', 'users')(), app.report.run()])
  console.log(toMermaid(describeGraph(app)), app.get('checks.cache')(), app.findDefinition('db')?.options.model)
  console.log(['db'].filter((name) => app.knowsKey(name)))

  const scoped = requestScopes(app, (request) => ({ user: request.url }))
  await scoped(async (each) => Response.json(await each.orders.list()))(new Request('http://localhost'))
  await app.dispose({ timeout: 100 }).catch((error: unknown) => error instanceof NeedleError && error.code)
}
