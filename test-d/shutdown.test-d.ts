import { expectTypeOf } from 'expect-type'
import { type Container, createContainer, createRegistry, signalOf } from 'typed-needle'
import { Db } from './fixtures.js'

declare const signal: ReturnType<typeof signalOf>
declare function on(handler: (signal: string) => void): void

export const registry = createRegistry<{ late: Db }>()
  .registerAsync('db', (c) => (expectTypeOf(signalOf(c).aborted).toEqualTypeOf<boolean>(), new Db()), {
    after: [],
    dispose: 'close',
  })
  .namespace('data', (ns) => ns.registerAsync('index', (c) => c.db, { after: ['db'] }))
  .registerAsync('http', async () => new Db(), { after: ['db', 'data.index', 'late'], stop: 'close' })
  .registerAsync('late', () => new Db(), { after: [], stop: (db) => db.close() })
  .register('lazy', async () => new Db(), { dispose: 'close', stop: 'close' })
  .register('conn', () => new Db(), { model: 'prototype', owned: true, dispose: 'close' })
  .registerValue('given', new Db(), { dispose: 'close', stop: 'close' })
  .use({ dispose: 'close', model: 'prototype', owned: true }, (app) => app.register('plain', () => 1))
  .require((app: Container<{ db: Db }>) => app.registerAsync('search', (c) => c.db, { after: ['db'] }))

export async function run() {
  const app = await registry.start({ signal, eager: true })
  expectTypeOf(createContainer(app, { name: 'phase', owned: true }).db).toEqualTypeOf<Db>()
  await app.createScope().dispose({ timeout: 10 })
  await app.dispose({ timeout: 10 })
  await app.createScope().dispose({ signal })
  expectTypeOf(app.dispose({ signal, timeout: 10 })).toEqualTypeOf<Promise<void>>()
  await app.dispose({ signal: undefined })
  on(app.dispose.bind(app))
  const scope = app.createScope()
  on(scope.dispose.bind(scope))
  // @ts-expect-error a time-out is a number
  await app.dispose({ timeout: '10' })
  // @ts-expect-error a deadline is a signal, and not a time
  await app.dispose({ signal: 10 })
  // @ts-expect-error nor the signal's controller
  await scope.dispose({ signal: { signal, abort() {} } })
  // @ts-expect-error it takes a signal
  await registry.start({ signal: 10 })
}
