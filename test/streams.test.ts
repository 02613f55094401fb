// Streams whose far end is in memory, so that a test decides when a write finishes. resources/ has the real ones.
import { Duplex, PassThrough, Readable, Writable } from 'node:stream'
import { createGzip, gunzipSync } from 'node:zlib'
import { describe, expect, it, vi } from 'vitest'
import * as needle from '../src/index.js'
import { closable, fail, gate, rejectionOf, untyped } from './support/helpers.js'
import { type Loose, looseRegistry, passThrough } from './support/loose.js'
import { idle, outcomeOf, useFakeClock, watch } from './support/promises.js'

const { signalOf } = untyped(needle)

/** A stream that takes a turn of the event loop for each write, after `ready`, and logs what happens to it. */
function sink(log: string[], { ready = Promise.resolve(), signal = undefined as AbortSignal | undefined } = {}) {
  return new Writable({
    signal,
    write: (chunk, _, done) => void ready.then(idle).then(() => (log.push(String(chunk)), done())),
    final: (done) => (log.push('ended'), done()),
    destroy: (error, done) => (log.push('destroyed'), done(error)),
  })
}

const WHOLE = ['one', 'two', 'ended', 'destroyed']

function writeTo<Stream extends Writable>(stream: Stream): Stream {
  stream.write('one')
  stream.write('two')
  return stream
}

describe('a writable stream with no dispose option', () => {
  it.each<[string, (app: Loose, open: () => Writable) => unknown]>([
    ['a singleton', (app, open) => app.register('s', open).s],
    ['a promise', (app, open) => app.register('s', async () => open()).s],
    ['an async service', (app, open) => app.registerAsync('s', open).start()],
    ['a scoped service', (app, open) => app.register('s', open, { model: 'scoped' }).createScope().s],
    ['an owned prototype', (app, open) => app.register('s', open, { model: 'prototype', owned: true }).s],
    ['a used stand-in', (app, open) => app.register('s', open, { model: 'singleton_deferred' }).s.writable],
    ['an intercepted service', (app, open) => app.register('s', open).intercept('s', passThrough).s],
    ["a service with stop: 'end'", (app, open) => app.register('s', open, { stop: 'end' }).s],
    [
      'a service that lacks the default method',
      (app, open) => app.use({ dispose: 'quit' }, (c) => c.register('s', open)).s,
    ],
    ['a stream that its user has ended', (app, open) => app.register('s', open).s.end()],
  ])('is ended, flushed and then destroyed, as %s', async (_, build) => {
    const log: string[] = []
    const app = looseRegistry()
    await build(app, () => writeTo(sink(log)))
    await app.dispose()
    expect(log).toEqual(WHOLE)
  })

  it("takes a dependent's last write, and is flushed before its own dependencies close", async () => {
    const log: string[] = []
    const app = looseRegistry()
      .register('disk', () => closable(log, 'disk'))
      .register('audit', (c) => (c.disk, sink(log)))
      .register('outbox', (c) => ({ flush: () => writeTo(c.audit) }), { dispose: 'flush' })
    void [app.audit, app.outbox]
    await app.dispose()
    expect(log).toEqual([...WHOLE, 'disk'])
  })

  it('is flushed before its signal aborts, which would destroy it', async () => {
    const log: string[] = []
    const app = looseRegistry().register('audit', (c) => {
      signalOf(c).addEventListener('abort', () => log.push('aborted'))
      return sink(log, { signal: signalOf(c) })
    })
    writeTo(app.audit)
    await app.dispose()
    expect(log).toEqual([...WHOLE, 'aborted'])
  })

  it('is flushed when a start is undone', async () => {
    const log: string[] = []
    const app = looseRegistry()
      .registerAsync('audit', (c) => writeTo(sink(log, { signal: signalOf(c) })))
      .registerAsync('broken', () => fail(new Error('down')))
    expect([(await rejectionOf(app.start())).cause.message, log]).toEqual(['down', WHOLE])
  })

  it('is flushed though it is corked', async () => {
    const log: string[] = []
    const app = looseRegistry().register('audit', () => sink(log))
    app.audit.cork()
    writeTo(app.audit)
    await app.dispose()
    expect(log).toEqual(WHOLE)
  })

  it('has the failure of a last write reported by name', async () => {
    const full = new Error('disk full')
    const app = looseRegistry().register(
      'audit',
      () => new Writable({ write: (_, __, done) => setImmediate(done, full) }),
    )
    writeTo(app.audit)
    expect(await rejectionOf(app.dispose())).toMatchObject({
      errors: [full],
      message: expect.stringContaining('audit'),
    })
  })

  it('closes quietly when its user has destroyed it', async () => {
    const log: string[] = []
    const app = looseRegistry().register('audit', () => sink(log))
    app.audit.destroy()
    await app.dispose()
    expect(log).toEqual(['destroyed'])
  })

  it('does not wait for the peer of a duplex to end its side', async () => {
    const write = vi.fn((_: unknown, __: unknown, done: () => void) => void setImmediate(done))
    const app = looseRegistry().register('link', () => new Duplex({ read() {}, write }))
    const link = writeTo(app.link)
    await app.dispose()
    expect([write.mock.calls.length, link.writableFinished, link.destroyed]).toEqual([2, true, true])
  })
})

describe('a transform', () => {
  it('stays open until a slow reader has had all its output', async () => {
    const log: string[] = []
    const { opened, open } = gate()
    const app = looseRegistry().register('relay', () => new PassThrough())
    writeTo(app.relay)
    const reading = (async (relay) => {
      relay.on('readable', () => {})
      await opened
      for await (const chunk of relay) log.push(String(chunk))
    })(app.relay)
    const closing = app.dispose()
    expect((await outcomeOf(closing)).state).toBe('pending')
    open()
    await Promise.all([closing, reading])
    expect(log.join('')).toBe('onetwo')
  })

  it('hands its trailer to the stream that it is piped to', async () => {
    const chunks: Buffer[] = []
    const write = (chunk: Buffer, _: unknown, done: () => void) => void (chunks.push(chunk), setImmediate(done))
    const app = looseRegistry()
      .register('file', () => new Writable({ write, highWaterMark: 1 }))
      .register('gzip', (c) => {
        const gzip = createGzip()
        gzip.pipe(c.file)
        return gzip
      })
    writeTo(app.gzip)
    await app.dispose()
    expect(String(gunzipSync(Buffer.concat(chunks)))).toBe('onetwo')
  })

  it('closes though nobody reads it', async () => {
    const app = looseRegistry().register('relay', () => new PassThrough({ highWaterMark: 1 }))
    const relay = writeTo(app.relay)
    expect([(await outcomeOf(app.dispose())).state, relay.destroyed]).toEqual(['fulfilled', true])
  })
})

describe('other ways to close a stream', () => {
  it('destroy a readable one that has not ended, without an error', async () => {
    const app = looseRegistry().register('feed', () => new Readable({ read() {} }))
    const { feed } = app
    await app.dispose()
    expect(feed.destroyed).toBe(true)
  })

  it("leave it to a subclass's own Symbol.asyncDispose", async () => {
    const close = vi.fn(async () => {})
    class Pooled extends PassThrough {
      override [Symbol.asyncDispose]() {
        return close()
      }
    }
    const app = looseRegistry().register('link', () => new Pooled())
    const { link } = app
    await app.dispose()
    expect([close.mock.calls.length, link.writableEnded, link.destroyed]).toEqual([1, false, false])
  })

  it.each([
    ['destroy', ['destroyed']],
    [false, []],
  ])('follow dispose: %o', async (dispose, expected) => {
    const log: string[] = []
    const app = looseRegistry().register('audit', () => sink(log), { dispose })
    void app.audit
    await app.dispose()
    expect(log).toEqual(expected)
  })

  it.each([0, 1, 2])('never touch a stream on file descriptor %d', async (fd) => {
    const log: string[] = []
    const app = looseRegistry()
      .register('out', () => Object.assign(sink(log), { fd }))
      .use({ dispose: 'end' }, (c) => c.register('byDefault', () => Object.assign(sink(log), { fd })))
    void [app.out, app.byDefault]
    await app.dispose()
    expect(log).toEqual([])
  })
})

describe('a stream that cannot flush in time', () => {
  function setUp(kind: 'socket' | 'file') {
    useFakeClock()
    const log: string[] = []
    const { opened, open } = gate()
    const stream = Object.assign(writeTo(sink(log, { ready: opened })), kind === 'socket' ? { unref() {} } : {})
    const app = looseRegistry().register('out', () => stream)
    void app.out
    const flush = () => (open(), new Promise((resolve) => stream.once('close', resolve)))
    return { log, app, flush }
  }

  const limits = Object.entries({
    timeout: () => ({ timeout: 100 }),
    deadline() {
      const controller = new AbortController()
      setTimeout(() => controller.abort(), 100)
      return { signal: controller.signal }
    },
  })

  it.each(limits)('is destroyed at the %s if it is a socket, whose peer may never read', async (_, limit) => {
    const { log, app } = setUp('socket')
    const closing = watch(app.dispose(limit()))
    await vi.advanceTimersByTimeAsync(99)
    expect(log).toEqual([])
    await vi.advanceTimersByTimeAsync(1)
    expect([closing.error.errors, log]).toMatchObject([[{ name: 'TimeoutError' }], ['destroyed']])
  })

  it.each(limits)('is left writing at the %s if it is a file', async (_, limit) => {
    const { log, app, flush } = setUp('file')
    const closing = watch(app.dispose(limit()))
    await vi.advanceTimersByTimeAsync(100)
    expect([closing.error.errors, log]).toMatchObject([[{ name: 'TimeoutError' }], []])
    await flush()
    expect(log).toEqual(WHOLE)
  })

  it('is left to flush if its turn comes after the deadline, even as a socket', async () => {
    const { log, app, flush } = setUp('socket')
    await rejectionOf(app.dispose({ signal: AbortSignal.abort() }))
    expect(log).toEqual([])
    await flush()
    expect(log).toEqual(WHOLE)
  })
})
