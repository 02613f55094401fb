// Real resources, each of which carries text to the file `target`. `open` returns the service, and with it:
// - `send(text)`, which waits only where the resource has no buffer that closing could flush;
// - `stop`, the option that a program would give it;
// - `isClosed()`, which is asked when the process ends.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import net from 'node:net'
import { Worker } from 'node:worker_threads'

const APPENDER = new URL('appender.js', import.meta.url)
const host = '127.0.0.1'

/** Far more than a stream's buffer holds. */
export const BODY = Array.from({ length: 1000 }, (_, line) => `${line} ${'x'.repeat(1000)}\n`)
export const LAST = 'the last line\n'

async function listen(server, signal) {
  await once(server.listen({ host, port: 0, signal }), 'listening')
  return server.address().port
}

const writingTo = (stream) => (lines) => lines.forEach((line) => stream.write(line))

export const KINDS = {
  'write stream': {
    takesSignal: true,
    stop: 'end',
    async open(target, signal) {
      const service = fs.createWriteStream(target, { signal })
      return { service, send: writingTo(service), isClosed: () => service.closed }
    },
  },

  'read stream': {
    takesSignal: true,
    stop: 'destroy',
    async open(target, signal) {
      // It is closed long before its end.
      fs.writeFileSync(`${target}.source`, [...BODY, LAST, ...BODY].join(''))
      const service = fs.createReadStream(`${target}.source`, { signal })
      const chunks = service[Symbol.asyncIterator]()
      let unsent = ''
      async function send(lines) {
        const { length } = lines.join('')
        while (unsent.length < length) unsent += (await chunks.next()).value
        fs.appendFileSync(target, unsent.slice(0, length))
        unsent = unsent.slice(length)
      }
      return { service, send, isClosed: () => service.closed }
    },
  },

  'file handle': {
    stop: 'sync',
    async open(target) {
      const service = await fs.promises.open(target, 'a')
      return { service, send: (lines) => service.appendFile(lines.join('')), isClosed: () => service.fd === -1 }
    },
  },

  socket: {
    takesSignal: true,
    stop: 'end',
    async open(target, signal) {
      const peer = net.createServer((socket) => (peer.close(), socket.pipe(fs.createWriteStream(target))))
      const service = net.connect({ host, port: await listen(peer), signal })
      return { service, send: writingTo(service), isClosed: () => service.closed }
    },
  },

  'HTTP server': {
    takesSignal: true,
    stop: (server) => once(server.close(), 'close'),
    // One request, which is still in flight when the server's turn comes. Its answer is an echo.
    async open(target, signal) {
      const service = http.createServer((request, response) => request.pipe(response))
      const upload = http.request({ host, port: await listen(service, signal), method: 'POST', agent: false })
      upload.on('response', (response) => response.pipe(fs.createWriteStream(target))).flushHeaders()
      await once(service, 'request')
      const send = (lines) => (lines[0] === LAST ? void upload.end(LAST) : writingTo(upload)(lines))
      return { service, send, isClosed: () => !service.listening }
    },
  },

  'child process': {
    takesSignal: true,
    stop: (child) => (child.send('quit'), once(child, 'exit')),
    async open(target, signal) {
      const service = fork(APPENDER, [target], { signal })
      const send = (lines) => (service.send(lines.join('')), once(service, 'message'))
      return { service, send, isClosed: () => (service.exitCode ?? service.signalCode) !== null }
    },
  },

  'worker thread': {
    // A worker has no `Symbol.asyncDispose` on Node 20.
    defaults: { dispose: 'terminate' },
    stop: (worker) => (worker.postMessage('quit'), once(worker, 'exit')),
    async open(target) {
      const service = new Worker(APPENDER, { argv: [target] })
      const send = (lines) => (service.postMessage(lines.join('')), once(service, 'message'))
      return { service, send, isClosed: () => service.threadId === -1 }
    },
  },

  timer: {
    stop: clearInterval,
    async open(target) {
      const jobs = []
      const service = setInterval(() => jobs.shift()?.(), 1)
      const send = (lines) => new Promise((done) => jobs.push(() => done(fs.appendFileSync(target, lines.join('')))))
      return { service, send, isClosed: () => service._destroyed }
    },
  },
}
