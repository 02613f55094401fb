import { join } from 'node:path'
import { createContext, runInContext, runInNewContext } from 'node:vm'
import { buildSync } from 'esbuild'
import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { closable, fail, rejectionOf, thrownBy, type Untyped, untyped } from './support/helpers.js'
import { looseRegistry, passThrough } from './support/loose.js'
import { ROOT, run } from './support/projects.js'

const foreign = runInNewContext('({ Promise, Error })') as { Promise: PromiseConstructor; Error: ErrorConstructor }

/** The package, loaded once more in a realm of its own, after `prelude` has run there. `evaluate` runs more. */
function copyInNewRealm(prelude = ''): Untyped {
  const { outputFiles } = buildSync({
    entryPoints: [join(ROOT, 'src/index.ts')],
    bundle: true,
    write: false,
    globalName: 'needle',
  })
  const realm = createContext({ console, performance })
  const evaluate = (code: string) => runInContext(code, realm)
  return { ...evaluate(`${prelude}; ${outputFiles[0]!.text}; ({ ...needle, Symbol })`), evaluate }
}

describe('a promise from another realm', () => {
  it('gives its settled value to disposers and interceptors', async () => {
    const [log, dispose, made] = [[] as string[], vi.fn(), { one: () => 1 }]
    const app = looseRegistry()
      .register('byOption', () => foreign.Promise.resolve(made), { dispose })
      .register('bySymbol', () => foreign.Promise.resolve(closable(log, 'bySymbol')))
    app
      .intercept('byOption')
      .withOptions({ include: ['one'] })
      .doing(() => 2)
    expect([(await app.byOption).one(), (await app.bySymbol).name]).toEqual([2, 'bySymbol'])
    await app.dispose()
    expect([dispose.mock.calls[0]?.[0] === made, log]).toEqual([true, ['bySymbol']])
  })

  it('is not cached when it rejects', async () => {
    const cause = new foreign.Error('down')
    const factory = vi
      .fn(() => foreign.Promise.resolve('up'))
      .mockImplementationOnce(() => foreign.Promise.reject(cause))
    const app = looseRegistry().register('db', factory)
    expect(await rejectionOf(app.db)).toMatchObject({ code: 'SERVICE_CREATION', cause })
    expect(await app.db).toBe('up')
  })

  it('is awaited as a module, an async service and an initializer', async () => {
    const module = (container: Untyped) =>
      foreign.Promise.resolve().then(() =>
        container.registerAsync('db', () => foreign.Promise.resolve(db), { model: 'singleton_initialize' }),
      )
    const db = { ready: false, initializeService: () => foreign.Promise.resolve().then(() => (db.ready = true)) }
    const app = await looseRegistry().require(foreign.Promise.resolve(module))
    expect((await app.start()).db.ready).toBe(true)
  })

  it('is refused from a block', () => {
    expect(() => looseRegistry().use({}, () => foreign.Promise.resolve())).toThrow(needle.ArgumentError)
  })

  it('is not closed as a value that a service returns', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .registerValue('pool', foreign.Promise.resolve(closable(log, 'pool')))
      .register('db', async (c) => c.pool)
      .intercept('db', passThrough)
    await app.db
    await app.dispose()
    expect(log).toEqual([])
  })
})

describe('an error from another realm', () => {
  it('lends its message to the ServiceCreationError', () => {
    const app = looseRegistry().register('db', () => fail(new foreign.Error('no such file')))
    expect(thrownBy(() => app.db).message).toBe('Could not create "db": no such file')
  })

  it('keeps its message and stack in a log entry', () => {
    const [error, write] = [new foreign.Error('refused'), vi.fn()]
    looseRegistry({ logger: { debug: write, error: write } })
      .logFor('jobs')
      .error(error, 'failed')
    expect(write.mock.calls[0]?.[0].err).toBe(error)
  })
})

describe('a polyfill that loads after the package', () => {
  // Newer engines have the symbols in every realm, and there they cannot be deleted.
  const withoutSymbols = `{
    const native = Symbol
    globalThis.Symbol = (description) => native(description)
    for (const key of Object.getOwnPropertyNames(native)) {
      if (!/^(name|length|prototype|dispose|asyncDispose)$/.test(key)) Symbol[key] = native[key]
    }
  }`

  it.each(['asyncDispose', 'dispose'])('has its Symbol.%s honoured on services', async (name) => {
    const [copy, close] = [copyInNewRealm(withoutSymbols), vi.fn()]
    const key = (copy.Symbol[name] = Symbol(name))
    const app = copy.createRegistry().register('db', () => ({ [key]: close }))
    void app.db
    await app.dispose()
    expect(close).toHaveBeenCalledOnce()
  })

  it('finds its Symbol.asyncDispose on containers and scopes', async () => {
    const [copy, dispose] = [copyInNewRealm(withoutSymbols), vi.fn()]
    const key = (copy.Symbol.asyncDispose = Symbol('asyncDispose'))
    const app = copy
      .createRegistry()
      .register('db', () => 1, { dispose })
      .register('tx', () => 2, { dispose, model: 'scoped' })
    const scope = app.createScope()
    void [scope.tx, scope.db]
    await scope[key]()
    await app[key]()
    expect(dispose.mock.calls).toEqual([[2], [1]])
  })
})

describe('a global Promise that is replaced after the import, as by zone.js', () => {
  /** Its instances are not the language's own promises, which async functions go on returning. */
  const replacePromise = `{
    const Native = Promise
    globalThis.Promise = class Zoned {
      #inner
      constructor(executor) { this.#inner = new Native(executor) }
      then(...handlers) { return Zoned.resolve(this.#inner.then(...handlers)) }
      catch(handler) { return this.then(undefined, handler) }
      static resolve(value) { return new Zoned((resolve) => resolve(value)) }
    }
    for (const name of ['reject', 'all', 'allSettled', 'race']) {
      Promise[name] = (argument) => Promise.resolve(Native[name](argument))
    }
    ({ 'an async function': async (value) => value, 'the new class': Promise.resolve })
  }`

  it.each(['an async function', 'the new class'])(
    'still gives dependents and disposers the value from %s',
    async (kind) => {
      const { createRegistry, evaluate } = copyInNewRealm()
      const promiseOf = evaluate(replacePromise)[kind]
      const [db, dispose] = [{ name: 'db' }, vi.fn()]
      const app = createRegistry()
        .registerAsync('db', () => promiseOf(db), { dispose })
        .register('users', (c: Untyped) => ({ db: c.db }))
      await app.start()
      expect(app.users.db).toBe(db)
      await app.dispose()
      expect(dispose.mock.calls).toEqual([[db]])
    },
  )
})

describe('a container from another copy of the package', () => {
  const other = copyInNewRealm()
    .createRegistry()
    .register('c', (c: unknown) => [c])
    .namespace('ns')

  it.each<[string, (needle: Untyped) => unknown]>([
    ['createContainer', ({ createContainer }) => createContainer(other)],
    ['createContainer, as a c', ({ createContainer }) => createContainer(other.c[0])],
    ['describeGraph', ({ describeGraph }) => describeGraph(other)],
    ['optional', ({ optional }) => optional(other.c[0])],
    ['signalOf', ({ signalOf }) => signalOf(other.c[0])],
    ['membersOf', ({ membersOf }) => membersOf(other.ns)],
    ['membersOf, from a scope', ({ membersOf }) => membersOf(other.createScope().ns)],
  ])('is called that by %s', (_, use) => {
    const error = thrownBy(() => use(needle))
    expect(error).toBeInstanceOf(needle.ArgumentError)
    expect(error.message).toContain('another copy')
  })

  it('is not suspected in a plain object', () => {
    expect(thrownBy(() => needle.createContainer(untyped({}))).message).not.toContain('another copy')
  })
})

describe('the CommonJS build', () => {
  it('passes its suite under jest, whose tests run in a realm of their own', () => {
    const { status, output } = run(process.execPath, [
      'node_modules/jest/bin/jest.js',
      '-c',
      'test/jest/jest.config.json',
      '-i',
    ])
    expect(status, output).toBe(0)
  })
})
