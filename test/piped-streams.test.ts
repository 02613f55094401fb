import { PassThrough, Readable, Writable } from 'node:stream'
import { createGunzip, createGzip, gunzipSync, gzipSync } from 'node:zlib'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { closable, tick } from './support/helpers.js'
import { type Loose, looseRegistry } from './support/loose.js'

const TEXT = 'A line of the audit.\n'.repeat(2000)

function slowFile() {
  const chunks: Buffer[] = []
  const write = (chunk: Buffer, _: unknown, done: () => void) => (chunks.push(chunk), void setImmediate(done))
  return Object.assign(new Writable({ highWaterMark: 64, write }), { content: () => Buffer.concat(chunks) })
}

describe('a stream that a transform is piped into', () => {
  it.each<[string, (app: Loose) => Loose]>([
    ['depends on the transform', (app) => app.register('file', (c) => c.gzip.pipe(slowFile()))],
    ['was built later', (app) => app.register('file', slowFile).register('log', (c) => [c.gzip.pipe(c.file)])],
    ['is further down the pipe', (app) => app.register('file', (c) => c.gzip.pipe(new PassThrough()).pipe(slowFile()))],
  ])('gets all of its output, though it %s', async (_, wire) => {
    const app = wire(looseRegistry().register('gzip', () => createGzip()))
    await app.start({ eager: true })
    const { gzip, file } = app
    gzip.write(TEXT)
    await app.dispose()
    expect(String(gunzipSync(file.content()))).toBe(TEXT)
    expect(file.destroyed).toBe(true)
  })

  it("takes the last write of the transform's dependent", async () => {
    const app = looseRegistry()
      .register('bus', () => new PassThrough())
      .register('outbox', (c) => ({ bus: c.bus }), { dispose: ({ bus }) => bus.write('last') })
      .register('file', (c) => c.bus.pipe(slowFile()))
    const [, file] = [app.outbox, app.file]
    await app.dispose()
    expect(String(file.content())).toBe('last')
  })
})

describe('a transform that is abandoned', () => {
  afterEach(() => void vi.useRealTimers())

  it.each<[string, (stream: PassThrough) => unknown]>([
    ['paused', (stream) => stream.on('data', () => {}).pause()],
    ['left its iterator', (stream) => stream[Symbol.asyncIterator]().next()],
    ['left its web stream', (stream) => Readable.toWeb(stream.pause())],
  ])('closes, and so does what it needs, when its reader has %s', async (_, abandon) => {
    const closed: string[] = []
    const app = looseRegistry()
      .register('db', () => closable(closed, 'db'))
      .register('jobs', (c) => (void c.db, new PassThrough({ objectMode: true, highWaterMark: 1 })))
    abandon(app.jobs)
    for (const job of ['one', 'two', 'three', 'four', 'five']) app.jobs.write(job)
    await tick()
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const closing = app.dispose()
    await vi.advanceTimersByTimeAsync(3000)
    await closing
    expect(closed).toEqual(['db'])
  })

  it('closes quietly when its input was cut short', async () => {
    const app = looseRegistry().register('upload', () => createGunzip())
    app.upload.write(gzipSync(TEXT).subarray(0, 30))
    await expect(app.dispose()).resolves.toBeUndefined()
  })
})
