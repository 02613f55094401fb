// What only a whole process shows: that it survives, ends, and prints no warning.
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { runNode, temporaryFile } from './run-node.js'

const IMPORTS = `
  import { once } from 'node:events'
  import fs from 'node:fs'
  import net from 'node:net'
  import { setTimeout as sleep } from 'node:timers/promises'
  import { Worker } from 'node:worker_threads'
  import { createRegistry, signalOf } from 'typed-needle'`

const runProgram = (code: string, ...args: string[]) =>
  runNode('--input-type=module', '-e', `${IMPORTS}\n${code}`, ...args)

const endedWith = (stdout: string) => ({ exit: 0, stdout, stderr: '' })

describe.concurrent('a process', () => {
  it.for(['{}', "{ stop: 'end' }"])(
    'may exit right after a file stream with %s has closed',
    async (options, context) => {
      const target = temporaryFile(context)
      const end = await runProgram(
        `const app = createRegistry().register('audit', () => fs.createWriteStream(process.argv[1]), ${options})
      for (let line = 0; line < 1000; line++) app.audit.write('line\\n')
      await app.dispose()
      process.exit()`,
        target,
      )
      expect(end).toEqual(endedWith(''))
      expect(readFileSync(target, 'utf8')).toBe('line\n'.repeat(1000))
    },
  )

  // The default calls the stream's own `close()`, which returns no promise, and the signal has destroyed it by then.
  it.for([
    "use({ dispose: 'close' }, (app) => app.register('audit', open))",
    "register('audit', open, { dispose: 'end' })",
    "register('audit', open, { dispose: (file) => file.end() })",
  ])('keeps the writes to a file stream that has its signal, with %s', async (registration, context) => {
    const target = temporaryFile(context)
    const end = await runProgram(
      `const open = (c) => fs.createWriteStream(process.argv[1], { signal: signalOf(c) })
      const app = createRegistry().${registration}
      app.audit.write('line')
      await app.dispose()
      process.exit(0)`,
      target,
    )
    expect([end, readFileSync(target, 'utf8')]).toEqual([endedWith(''), 'line'])
  })

  it('survives a scope that closes on a timer which nobody awaits', async () => {
    const end = await runProgram(`
      const scope = createRegistry()
        .register('slow', (c) => sleep(600_000, 1, { signal: signalOf(c) }), { model: 'scoped' })
        .createScope()
      scope.slow
      await scope.dispose()
      await sleep(1)
      console.log('alive')`)
    expect(end).toEqual(endedWith('alive\n'))
  })

  it('keeps its standard streams', async () => {
    const end = await runProgram(`
      const app = createRegistry().define({ in: () => process.stdin, out: () => process.stdout, err: () => process.stderr })
      const streams = [app.in, app.out, app.err]
      await app.dispose()
      console.log(streams.map((stream) => stream.destroyed).join(), process.stdout.writableEnded)`)
    expect(end).toEqual(endedWith('false,false,false false\n'))
  })

  it("keeps a worker thread's standard output, which has no file descriptor", async () => {
    const inWorker = `import('typed-needle').then(async ({ createRegistry }) => {
      const app = createRegistry().register('out', () => process.stdout)
      app.out.write('before\\n')
      await app.dispose()
      process.stdout.write('after\\n')
    })`
    const end = await runProgram('new Worker(process.argv[1], { eval: true, execArgv: [] })', inWorker)
    expect(end).toEqual(endedWith('before\nafter\n'))
  })

  it('gets no warning from fifty overlapping builds that pass on their signal', async () => {
    const end = await runProgram(`
      const app = createRegistry().register('call', (c) => sleep(1, 1, { signal: signalOf(c) }), { model: 'prototype' })
      console.log((await Promise.all(Array.from({ length: 50 }, () => app.call))).length)
      await app.dispose()`)
    expect(end).toEqual(endedWith('50\n'))
  })

  it.for(['{ timeout: 50 }', '{ signal: AbortSignal.timeout(50) }'])(
    'ends after dispose(%s), though the peer of its socket never reads',
    async (limit) => {
      const end = await runProgram(`
        const peer = net.createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1').unref()
        await once(peer, 'listening')
        const app = createRegistry().register('link', () => net.connect(peer.address().port, '127.0.0.1'))
        // More than the system's buffers hold.
        app.link.write(Buffer.alloc(64 << 20))
        const [unread] = await once(peer, 'connection')
        unread.unref()
        await app.dispose(${limit}).catch(({ errors }) => console.log(errors.map(({ name }) => name).join()))`)
      expect(end).toEqual(endedWith('TimeoutError\n'))
    },
  )
})

describe.concurrent('a socket whose peer never ends its side', () => {
  it('is destroyed once the peer is silent', async () => {
    const end = await runProgram(`
      const peer = net.createServer({ allowHalfOpen: true }, (socket) => socket.unref().pipe(process.stdout)).unref()
      await once(peer.listen(0, '127.0.0.1'), 'listening')
      const app = createRegistry().register('link', () => net.connect(peer.address().port, '127.0.0.1'))
      const link = app.link
      link.write('last ')
      await app.dispose()
      console.log(link.destroyed)`)
    expect(end).toEqual(endedWith('last true\n'))
  })
})

describe.concurrent('a socket whose peer reads slowly and answers each chunk', () => {
  const SIZE = 8 << 20
  const bytesReceived = async (options: string) => {
    const { stdout } = await runProgram(`
      let received = 0
      const peer = net.createServer((socket) => {
        socket.on('data', ({ length }) => {
          received += length
          socket.pause().write('ok')
          setTimeout(() => socket.resume(), 2)
        })
        socket.on('error', () => {}).on('close', () => (peer.close(), console.log(received)))
      })
      await once(peer.listen(0, '127.0.0.1'), 'listening')
      const connect = () => net.connect(peer.address().port, '127.0.0.1').resume()
      const app = createRegistry().register('link', connect, ${options})
      app.link.write(Buffer.alloc(${SIZE}))
      await app.dispose()`)
    return Number(stdout)
  }

  // An answer to a destroyed socket resets the connection, and the system drops what it had yet to deliver.
  it('loses nothing by default', async () => {
    expect(await bytesReceived('{}')).toBe(SIZE)
  })

  it('loses nothing with a disposer that waits for the peer to close', async () => {
    expect(await bytesReceived("{ dispose: (socket) => once(socket.end(), 'close') }")).toBe(SIZE)
  })
})
