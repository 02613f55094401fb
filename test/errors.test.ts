import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { fail, jsRegistry, thrownBy, type Untyped, untyped } from './support/helpers.js'
import { run } from './support/projects.js'

const { ArgumentError, CircularDependencyError, NeedleError, ResolutionDepthError, ServiceCreationError } = needle
const lifetimes = ['singleton', 'multiton', 'scoped', 'prototype']

describe('errors', () => {
  it('have stable codes', () => {
    const errors = Object.values(needle)
      .filter((value) => untyped(value).prototype instanceof NeedleError)
      .map((Class) => new (untyped(Class))('message'))
    expect(Object.fromEntries(errors.map((error) => [error.name, error.code]))).toEqual({
      ArgumentError: 'ARGUMENT',
      CircularDependencyError: 'CIRCULAR_DEPENDENCY',
      ContainerDisposedError: 'CONTAINER_DISPOSED',
      InterceptorConfigurationError: 'INTERCEPTOR_CONFIGURATION',
      ResolutionDepthError: 'RESOLUTION_DEPTH',
      ScopeRequiredError: 'SCOPE_REQUIRED',
      ServiceCreationError: 'SERVICE_CREATION',
      ServiceNotFoundError: 'SERVICE_NOT_FOUND',
      ServiceNotStartedError: 'SERVICE_NOT_STARTED',
    })
  })

  it('give an unknown name in full, with the closest known one', () => {
    const registry = jsRegistry({ name: 'app' })
      .register('calc', (c: Untyped) => c.ops.subtrcat)
      .namespace('ops', (ns: Untyped) => ns.registerValue('subtract', 1))
    expect(thrownBy(() => registry.calc)).toMatchObject({
      message: 'No service is named "app.ops.subtrcat". Did you mean "subtract"?\nPath: app.calc -> app.ops.subtrcat',
      path: ['app.calc', 'app.ops.subtrcat'],
    })
    expect(() => registry.get('cacl')).toThrow('Did you mean "calc"?')
    expect(() => registry.get('opps.subtract')).toThrow('Did you mean "ops"?')
    expect(() => registry.get('warehouse')).toThrow('Register it first.')
  })

  it.each(lifetimes)('wrap a failure three %s levels down once, and leave the container usable', (model) => {
    const cause = new TypeError('boom')
    let broken = true
    const registry = jsRegistry()
      .register('a', (c: Untyped) => c.get('b'), { model })
      .register('b', (c: Untyped) => c.get('ns.c'), { model })
      .namespace('ns', (ns: Untyped) => ns.register('c', () => (broken ? fail(cause) : 'fine'), { model }))
    const holder = model === 'scoped' ? registry.createScope() : registry
    for (let round = 0; round < 20; round++) {
      const error = thrownBy(() => holder.get('a'))
      expect(error).toBeInstanceOf(ServiceCreationError)
      expect(error.cause).toBe(cause)
      expect(error.message).toBe('Could not create "ns.c": boom\nPath: a -> b -> ns.c')
    }
    broken = false
    expect(holder.get('a')).toBe('fine')
  })

  it.each([undefined, null, 'text', Symbol('odd'), Object.create(null)])('keep a thrown %o as the cause', (cause) => {
    const error = thrownBy(() => jsRegistry().register('a', () => fail(cause)).a)
    expect([error.code, error.cause]).toEqual(['SERVICE_CREATION', cause])
  })

  it.each(lifetimes)('report a cycle of %s services at its first repeat', (model) => {
    const factory = vi.fn((c: Untyped) => c.get('b'))
    const registry = jsRegistry()
      .register('entry', (c: Untyped) => c.get('a'), { model })
      .register('a', factory, { model })
      .register('b', (c: Untyped) => c.get('a'), { model })
    const holder = model === 'scoped' ? registry.createScope() : registry
    for (let round = 1; round <= 20; round++) {
      const error = thrownBy(() => holder.get('entry'))
      expect(error).toBeInstanceOf(CircularDependencyError)
      expect(error.path).toEqual(['entry', 'a', 'b', 'a'])
      expect(factory).toHaveBeenCalledTimes(round)
    }
  })

  it.each(['singleton', 'prototype'])(
    'see a %s cycle that goes through the container, or is one service long',
    (model) => {
      const registry = jsRegistry()
        .register('a', () => registry.b, { model })
        .register('b', () => registry.get('a'), { model })
        .register('self', (c: Untyped) => c.self, { model })
      for (let round = 0; round < 20; round++) {
        expect(thrownBy(() => registry.a).path).toEqual(['a', 'b', 'a'])
        expect(thrownBy(() => registry.self).path).toEqual(['self', 'self'])
      }
    },
  )

  it.each(['multiton', 'prototype'])('let a %s ask for itself with other arguments only', (model) => {
    const registry = jsRegistry()
      .register('fib', (c: Untyped, _: unknown, n: number) => (n < 2 ? n : c.get('fib', n - 1) + c.get('fib', n - 2)), {
        model,
      })
      .register('stuck', (c: Untyped, _: unknown, n: number) => c.get('stuck', n), { model })
    expect(registry.get('fib', 10)).toBe(55)
    expect(() => registry.get('stuck', NaN)).toThrow(CircularDependencyError)
  })

  it.each(['singleton', 'scoped', 'prototype', 'singleton_initialize'])(
    'nest %s services 500 deep, and no deeper',
    (model) => {
      const chain = (length: number) => {
        const registry = jsRegistry().register('s1', () => 1, { model })
        for (let n = 2; n <= length; n++) registry.register(`s${n}`, (c: Untyped) => c[`s${n - 1}`] + 1, { model })
        return model === 'scoped' ? registry.createScope() : registry
      }
      const [fits, tooDeep] = [chain(500), chain(501)]
      for (let round = 0; round < 20; round++) {
        expect(fits.s500).toBe(500)
        const error = thrownBy(() => tooDeep.s501)
        expect([error.code, error.path.length]).toEqual(['RESOLUTION_DEPTH', 501])
        expect(error.message.length).toBeLessThan(300)
      }
    },
  )

  it.each(['singleton', 'scoped', 'prototype'])('leave a quarter of the stack free at 500 %s services', (model) => {
    const program = `import { createRegistry } from './dist/index.js'
      const registry = createRegistry().register('s1', () => 1)
      for (let n = 2; n <= 500; n++) registry.register('s' + n, (c) => c['s' + (n - 1)] + 1, { model: '${model}' })
      console.log(registry.createScope().s500)`
    // V8 has 984 kB by default.
    const { output } = run(process.execPath, ['--stack-size=738', '--input-type=module', '--eval', program])
    expect(output).toBe('500\n')
  })

  it('stop endless recursion with new arguments, also across await and through elements', async () => {
    const pass = { name: 'pass', create: () => ({ call: (_: unknown, next: () => unknown) => next() }) }
    const registry = jsRegistry()
      .register('up', (c: Untyped, _: unknown, n: number) => c.get('up', n + 1), {
        model: 'multiton_initialize',
        elements: [pass, pass, pass],
      })
      .register('slow', async (c: Untyped, _: unknown, n: number) => c.get('slow', await Promise.resolve(n + 1)), {
        model: 'prototype',
      })
    expect(() => registry.get('up', 0)).toThrow(ResolutionDepthError)
    await expect(registry.get('slow', 0)).rejects.toThrow(ResolutionDepthError)
  })
})

describe('refused input', () => {
  const factory = () => ({})
  const calls: [string, ...unknown[]][] = [
    ['register', 'kept'],
    ['register', 'kept', {}],
    ['register', '', factory],
    ['register', Symbol('name'), factory],
    ['register', 1, factory],
    ['register', 'kept', factory, 'prototype'],
    ['register', 'kept', factory, null],
    ['register', 'kept', factory, { model: 'threaded' }],
    ['register', 'kept', factory, { model: 'singleton_initialize_deferred' }],
    ['register', 'kept', factory, { modle: 'prototype' }],
    ['register', 'kept', factory, { constructor: 1 }],
    ['register', 'kept', factory, { dispose: true }],
    ['register', 'kept', factory, { key: factory }],
    ['register', 'kept', factory, { initMethod: 'start' }],
    ['register', 'kept', factory, { elements: {} }],
    ['register', 'kept', factory, { elements: ['nope'] }],
    ['register', 'kept', factory, { elements: [{ name: 'half' }] }],
    ['registerValue', 'kept', 1, { model: 'prototype' }],
    ['registerAsync', 'kept'],
    ['registerAsync', 'kept', factory, { model: 'prototype' }],
    ['registerAsync', 'kept', factory, { model: 'singleton_deferred' }],
    ['registerAsync', 'namespaceImplFactory', factory],
    ['define'],
    ['define', async () => fail(new Error('unseen'))],
    ['namespaceDefine', 'new', async () => {}],
    ['use', { model: 'prototype' }, async () => {}],
    ['namespace', 'new', {}],
    ['namespace', 'new', factory, { dispose: false }],
    ['namespaceDefine', 'new'],
    ['use', { model: 'nope' }],
    ['use', { elements: ['nope'] }],
    ['use', { model: 'prototype' }, 'block'],
    ['intercept', 'kept', 1],
    ['pipeline', 'kept', 1],
    ['get'],
    ['get', 1],
    ['get', ['kept']],
    ['createScope', 'values'],
  ]

  it.each(calls)('%s(%o, %o, %o) is an ArgumentError and changes nothing', (method, ...args) => {
    const kept = {}
    const registry = jsRegistry().register('kept', () => kept)
    expect(registry.kept).toBe(kept)
    expect(() => registry[method](...args)).toThrow(ArgumentError)
    expect(registry.kept).toBe(kept)
    expect([registry.keys(), registry.defaults]).toEqual([['kept'], {}])
  })

  it('covers an async block that runs late, and an assignment to a service', async () => {
    const registry = jsRegistry()
      .namespace('late', async () => {})
      .registerValue('port', 80)
    await expect(registry.start()).rejects.toThrow('The block of "late" returned a promise')
    for (let round = 0; round < 20; round++) {
      expect(() => (registry.port = 1)).toThrow(ArgumentError)
      expect(registry.port).toBe(80)
    }
    expect(Object.assign(jsRegistry(), { port: 1 }).port).toBe(1)
  })

  it('covers the entry functions', () => {
    expect(() => jsRegistry({ nmae: 'app' })).toThrow(
      'An option of createRegistry() must be name or logger, not "nmae".',
    )
    expect(() => jsRegistry({ logger: {} })).toThrow(ArgumentError)
    expect(() => needle.createContainer(untyped({}))).toThrow(ArgumentError)
    expect(() => needle.createContainer(null, untyped(1))).toThrow(ArgumentError)
    expect(() => needle.describeGraph(untyped({}))).toThrow(ArgumentError)
    expect(() => needle.toMermaid(untyped({}))).toThrow(ArgumentError)
  })

  it('takes an undefined option for an absent one', () => {
    const registry = jsRegistry().use({ model: 'prototype' }, (c: Untyped) =>
      c.register('a', factory, { model: undefined }),
    )
    expect(registry.a).not.toBe(registry.a)
  })
})

describe('advice', () => {
  it.each([
    ['initialize', /"initialize"/],
    [42, /42/],
  ])('names the entry %o of elements that is wrong, and does not call the array an object', (entry, named) => {
    const { code, message } = thrownBy(() => jsRegistry().register('a', () => 1, { elements: [entry] }))
    expect([code, message]).toEqual(['ARGUMENT', expect.stringMatching(named)])
    expect(message).not.toContain('not an object')
  })

  it('calls an array an array', () => {
    expect(() => jsRegistry().register('a', [])).toThrow('not an array')
  })

  it.each<[string, (registry: Untyped) => Untyped]>([
    ['a multiton namespace', (registry) => registry.namespace('a', undefined, { model: 'multiton' })],
    ['a namespace', (registry) => registry.namespace('a')],
    ['a value', (registry) => registry.registerValue('a', 1)],
    ['an async service', (registry) => registry.registerAsync('a', () => 1)],
  ])('does not offer the multiton model to %s that is given arguments', async (_, add) => {
    const app = await add(jsRegistry()).start()
    const { code, message } = thrownBy(() => app.get('a', 1))
    expect([code, message]).toEqual(['ARGUMENT', expect.stringContaining('no arguments')])
    expect(message).not.toMatch(/use the multiton/i)
  })

  it('offers the multiton model to a singleton that is given arguments', () => {
    expect(() =>
      jsRegistry()
        .register('a', () => 1)
        .get('a', 1),
    ).toThrow('multiton')
  })
})
