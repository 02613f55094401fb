import { context, SpanStatusCode, trace, TraceFlags } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import * as sdk from '@opentelemetry/sdk-trace-base'
import { beforeAll, describe, expect, expectTypeOf, it, vi } from 'vitest'
import { createRegistry } from '../../src/index.js'
import { tracingElement, tracingInterceptor } from '../../src/integrations/opentelemetry.js'
import { fail, gate, rejectionOf, thrownBy, tick, untyped } from '../support/helpers.js'

beforeAll(() => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
  return () => context.disable()
})

/** The real SDK, in the way that its first and second major versions each take a processor. */
function record() {
  const exporter = new sdk.InMemorySpanExporter()
  const processor = new sdk.SimpleSpanProcessor(exporter)
  const provider = new sdk.BasicTracerProvider({ spanProcessors: [processor] })
  untyped(provider).addSpanProcessor?.(processor)
  const spans = () => exporter.getFinishedSpans()
  const parentOf = (span: sdk.ReadableSpan) => {
    const parentId: unknown = span.parentSpanContext?.spanId ?? untyped(span).parentSpanId
    return spans().find((other) => other.spanContext().spanId === parentId)
  }
  const lineOf = (span: sdk.ReadableSpan): string => {
    const parent = parentOf(span)
    return parent ? `${lineOf(parent)} > ${span.name}` : span.name
  }
  return {
    tracer: provider.getTracer('test'),
    spans,
    /** Each finished span under its ancestors, in the order of finishing. */
    lines: () => spans().map(lineOf),
    traces: () => new Set(spans().map((span) => span.spanContext().traceId)).size,
  }
}

/** One service, traced. */
function traced<Service extends object>(service: Service, options = {}) {
  const recorder = record()
  const registry = untyped(createRegistry()).register('service', () => service)
  registry
    .intercept('service')
    .with(() => tracingInterceptor(recorder.tracer))
    .withOptions(options)
  return { ...recorder, service: registry.service as Service }
}

describe('tracingInterceptor', () => {
  it('keeps a synchronous method synchronous, and records no arguments', () => {
    const { service, spans } = traced({ add: (left: number, right: number) => left + right })
    expect(service.add(1, 2)).toBe(3)
    expect(spans()).toMatchObject([{ name: 'service.add', status: { code: SpanStatusCode.UNSET }, events: [] }])
    expect(spans()[0]!.attributes).toEqual({ 'code.function.name': 'service.add', 'typed_needle.service': 'service' })
  })

  it('ends the span of an async method when its promise settles', async () => {
    const answer = gate()
    const { service, lines } = traced({ load: () => answer.opened.then(() => 'loaded') })
    const loading = service.load()
    await tick()
    expect(lines()).toEqual([])
    answer.open()
    expect([await loading, lines()]).toEqual(['loaded', ['service.load']])
  })

  it('nests spans across await and across services, and keeps interleaved calls apart', async () => {
    const { tracer, lines, traces } = record()
    const tracing = tracingInterceptor(tracer)
    const app = createRegistry()
      .namespace('storage', (ns) => ns.register('db', () => ({ read: tick, write: tick })))
      .register('orders', (c) => ({
        find: () => tick(1).then(() => c.storage.db.read(20)),
        place: () => tick(5).then(() => c.storage.db.write(1)),
      }))
      .intercept('storage.db', (i) => i.with(() => tracing))
      .intercept('orders', (i) => i.with(() => tracing))
    await Promise.all([app.orders.find(), app.orders.place()])
    expect(lines().toSorted()).toEqual([
      'orders.find',
      'orders.find > storage.db.read',
      'orders.place',
      'orders.place > storage.db.write',
    ])
    expect(traces()).toBe(2)
  })

  it('sets the status and records the exception, for a throw and for a rejection', async () => {
    const error = new RangeError('too far')
    const { service, spans } = traced({ now: () => fail(error), later: () => tick().then(() => fail(error)) })
    expect(thrownBy(() => service.now())).toBe(error)
    expect(await rejectionOf(service.later())).toBe(error)
    const exception = { 'exception.type': 'RangeError', 'exception.stacktrace': error.stack }
    const failed = {
      status: { code: SpanStatusCode.ERROR, message: 'too far' },
      attributes: { 'error.type': 'RangeError' },
      events: [{ name: 'exception', attributes: exception }],
    }
    expect(spans()).toMatchObject([failed, failed])
  })

  it.each([
    ['refused', 'refused'],
    [undefined, 'undefined'],
    [{ token: 'secret' }, '[object]'],
    [{ message: 'refused', token: 'secret' }, 'refused'],
    [{ message: { token: 'secret' } }, '[object]'],
  ])('records a thrown %j, which is no Error', (thrown, message) => {
    const { service, spans } = traced({ run: () => fail(thrown) })
    expect(thrownBy(() => service.run())).toBe(thrown)
    expect(spans()).toMatchObject([
      { status: { code: SpanStatusCode.ERROR, message }, events: [{ attributes: { 'exception.message': message } }] },
    ])
  })

  it('passes on a thrown object that refuses to be read', () => {
    const thrown = new Proxy({}, { get: () => fail(new Error('No peeking.')) })
    const { service, spans } = traced({ run: () => fail(thrown) })
    expect(thrownBy(() => service.run()) === (thrown as unknown)).toBe(true)
    expect(spans()).toMatchObject([{ status: { code: SpanStatusCode.ERROR }, attributes: { 'error.type': '_OTHER' } }])
  })

  class PaymentError extends Error {}
  class LimitError extends RangeError {}
  class Minified extends Error {
    override name = 'RefundError'
  }

  it.each([
    ['PaymentError', new PaymentError('No.')],
    ['LimitError', new LimitError('No.')],
    ['RefundError', new Minified('No.')],
    ['AbortError', new DOMException('No.', 'AbortError')],
    ['Error', new (class extends Error {})('No.')],
  ])("gives a %s its own name, or else its class's", (type, error) => {
    const { service, spans } = traced({ run: () => fail(error) })
    expect(thrownBy(() => service.run())).toBe(error)
    // The SDK prefers a code, where there is one.
    const exception = {
      'exception.type': 'code' in error ? String(error.code) : type,
      'exception.stacktrace': error.stack,
    }
    expect(spans()).toMatchObject([{ attributes: { 'error.type': type }, events: [{ attributes: exception }] }])
  })

  it('records arguments when asked, also those that JSON cannot write', () => {
    const { service, spans } = traced({ run: (...args: unknown[]) => args.length }, { recordArguments: true })
    const circular: object[] = []
    circular.push(circular)
    expect(service.run('ada', 7n, { id: 1 }, undefined, tick, circular)).toBe(6)
    const recorded = spans()[0]!.attributes['typed_needle.arguments']
    expect(recorded).toEqual(['ada', '7', '{"id":1}', 'undefined', '[function]', '[object]'])
  })

  it('does not read the arguments of a call that is not sampled', () => {
    const unsampled = { traceId: '1'.repeat(32), spanId: '1'.repeat(16), traceFlags: TraceFlags.NONE }
    const { service, spans } = traced({ run: (order: object) => 1 }, { recordArguments: true })
    const toJSON = vi.fn()
    const result = context.with(trace.setSpanContext(context.active(), unsampled), () => service.run({ toJSON }))
    expect([result, toJSON.mock.calls, spans()]).toEqual([1, [], []])
  })

  it('returns a query builder unrun, and a promise with members of its own as it is', async () => {
    // oxlint-disable-next-line unicorn/no-thenable
    const query = { then: vi.fn() }
    const download = Object.assign(tick(), { cancel() {} })
    const { service, lines } = traced({ query: () => query, download: () => download })
    expect([service.query() === query, service.download() === download]).toEqual([true, true])
    expect(lines()).toEqual(['service.query'])
    await download
    expect([lines(), query.then.mock.calls]).toEqual([['service.query', 'service.download'], []])
  })

  it('has typed options, and refuses others at run time', () => {
    const tracing = tracingInterceptor(record().tracer)
    const registry = createRegistry().register('calc', () => ({ double: (value: number) => value * 2 }))
    const interceptor = registry.intercept('calc').with(() => tracing)
    interceptor.withOptions({ recordArguments: true, include: ['double'] })
    // @ts-expect-error it is a boolean
    interceptor.withOptions({ recordArguments: 'no' })
    expect(() => expectTypeOf(registry.calc.double(1)).toBeNumber()).toThrow('must be a boolean')
  })
})

describe('tracingElement', () => {
  it('traces builds and not cache hits, for every lifetime', () => {
    const { tracer, lines, spans } = record()
    const registry = createRegistry()
    registry.use({ elements: [tracingElement(tracer)] })
    const scope = registry
      .register('config', () => ({}))
      .register('table', (c, point, name: string) => ({ name }), { model: 'multiton' })
      .register('cart', () => ({}), { model: 'scoped' })
      .register('row', () => ({}), { model: 'prototype' })
      .createScope()
    for (let round = 0; round < 2; round++) void [scope.config, scope.table('secret'), scope.cart, scope.row]
    expect(lines()).toEqual(['build config', 'build table', 'build cart', 'build row', 'build row'])
    expect(spans()[1]!.attributes).toEqual({ 'typed_needle.service': 'table', 'typed_needle.model': 'multiton' })
  })

  it("shows a start as one trace, with each service's dependencies nested", async () => {
    const { tracer, lines, traces } = record()
    const registry = createRegistry().use({ elements: [tracingElement(tracer)] }, (traced) =>
      traced
        .register('secrets', () => ({}))
        .register('config', (c) => ({ secrets: c.secrets }))
        .registerAsync('db', (c) => tick().then(() => ({ config: c.config })))
        .register('users', (c) => ({ db: c.db }))
        .registerAsync('http', (c) => tick().then(() => ({ users: c.users, config: c.config }))),
    )
    await tracer.startActiveSpan('start', (span) => registry.start().finally(() => span.end()))
    expect(lines()).toEqual([
      'start > build db > build config > build secrets',
      'start > build db > build config',
      'start > build db',
      'start > build http > build users',
      'start > build http',
      'start',
    ])
    expect(traces()).toBe(1)
  })

  it('reaches into namespaces, and names their services in full', () => {
    const { tracer, lines } = record()
    const app = createRegistry().use({ elements: [tracingElement(tracer)] }, (traced) =>
      traced.namespace('billing', (ns) => ns.register('invoices', () => ({}))),
    )
    app.get('billing.invoices')
    expect(lines()).toEqual(['build billing', 'build billing.invoices'])
  })

  it('marks the build that failed, and each one that it took down', async () => {
    const { tracer, spans } = record()
    const registry = createRegistry().use({ elements: [tracingElement(tracer)] }, (traced) =>
      traced
        .register('config', () => fail(new Error('no file')))
        .registerAsync('db', (c) => tick().then(() => c.config)),
    )
    expect(await rejectionOf(registry.start())).toMatchObject({
      code: 'SERVICE_CREATION',
      cause: { message: 'no file' },
    })
    const status = { code: SpanStatusCode.ERROR, message: expect.stringContaining('no file') }
    expect(spans()).toMatchObject(['build config', 'build db'].map((name) => ({ name, status })))
  })

  it('traces a deferred service at its first use, with its initializer', () => {
    const { tracer, lines } = record()
    const initializeService = () => tracer.startSpan('warm up').end()
    const app = createRegistry().use({ elements: [tracingElement(tracer)] }, (traced) =>
      traced
        .register('cache', () => ({ size: 0, initializeService }), { model: 'singleton_deferred_initialize' })
        .register('alias', (c) => c.cache),
    )
    const { alias } = app
    expect(lines()).toEqual(['build alias'])
    expect([alias.size, lines()]).toEqual([0, ['build alias', 'build cache > warm up', 'build cache']])
  })

  it('leaves a lazy promise shared, and its value closed', async () => {
    const { tracer, lines } = record()
    const dispose = vi.fn()
    const elements = [tracingElement(tracer)]
    const app = createRegistry().register('rates', () => tick().then(() => ({ usd: 1 })), { elements, dispose })
    const [first, second] = await Promise.all([app.rates, app.rates])
    await app.dispose()
    expect([first === second, lines(), dispose.mock.calls[0]![0]]).toEqual([true, ['build rates'], { usd: 1 }])
  })
})

it.each([tracingInterceptor, tracingElement])('$name refuses what is no tracer', (make) => {
  for (const wrong of [undefined, 'my-app', new sdk.BasicTracerProvider()]) {
    // @ts-expect-error no tracer
    expect(() => make(wrong)).toThrow(`${make.name}() needs a tracer`)
  }
})
