// What holds for both Hono and plain handlers on the runtime's own server, over loopback. It runs on Bun and on Deno.
import assert from 'node:assert/strict'
import { createRegistry } from '../../dist/index.js'

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))

async function until(isDone) {
  for (let tries = 0; !isDone(); tries++) {
    assert.ok(tries < 5000, `Still waiting for ${isDone}`)
    await sleep(2)
  }
}

const closed = []
const usedAfterClose = []
const failures = []
const paused = new Map()
export const pause = (user) => new Promise((resume) => paused.set(user, resume))

function cursorOf(user) {
  return {
    read() {
      if (closed.includes(user)) usedAfterClose.push(user)
      return user
    },
    close() {
      closed.push(user)
      if (user === 'stuck') throw new Error('The cursor is stuck.')
    },
  }
}

export const app = createRegistry().register('cursor', (c) => cursorOf(c.user), {
  model: 'scoped',
  dispose: (cursor) => cursor.close(),
})
export const valuesFor = async (request) => ({
  user: new URL(request.url).searchParams.get('user') ?? assert.fail('Who are you?'),
})
export const onError = (error) => failures.push(error.name)

export function rows(cursor) {
  const chunks = (async function* () {
    yield cursor.read()
    await pause(cursor.read())
    yield cursor.read()
  })()
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(new TextEncoder().encode(value))
    },
    cancel: () => chunks.return(),
  })
}

export async function endlessAfterPause(cursor) {
  await pause(cursor.read())
  return new ReadableStream({ pull: (out) => sleep(1).then(() => out.enqueue(new Uint8Array(1))) })
}

/** Serves `handle`, and checks its routes. `websocket` is for Bun. */
export async function checkServer({ scopes, handle, streams, websocket }) {
  const { Bun, Deno } = globalThis
  const address = { hostname: '127.0.0.1', port: 0 }
  const server = Bun
    ? Bun.serve({ ...address, fetch: handle, websocket })
    : Deno.serve({ ...address, onListen() {} }, handle)
  const origin = `http://127.0.0.1:${server.port ?? server.addr.port}`
  const send = (path, user, init) => fetch(`${origin}${path}?user=${user}`, init)
  const closes = (user) => until(() => closed.includes(user))

  async function staysOpenUntilResumed(user) {
    await until(() => paused.has(user))
    await sleep(50)
    assert.ok(!closed.includes(user), `The scope of "${user}" closed early.`)
    paused.get(user)()
    await closes(user)
  }

  async function summaryOf(response) {
    const { status, headers } = response
    return [status, headers.get('content-type'), headers.get('content-length'), await response.text()]
  }

  assert.equal(await (await send('/plain', 'plain')).text(), 'plain')
  await closes('plain')
  assert.deepEqual(await summaryOf(await send('/raw', 'raw')), await summaryOf(await send('/bare', 'raw')))
  await closes('raw')
  assert.equal(await (await send('/throw', 'throw')).text(), 'Failed.')
  await closes('throw')
  assert.equal(await (await fetch(`${origin}/plain`)).text(), 'Failed.')
  assert.equal(await (await send('/unknown', 'unknown')).text(), '404 Not Found')
  assert.equal(await (await send('/plain', 'stuck')).text(), 'stuck')
  await until(() => failures.length > 0)
  assert.equal(await (await send('/rows', 'head', { method: 'HEAD' })).text(), '')
  await closes('head')

  for (const path of streams) {
    const response = await send(path, `stays${path}`)
    const [body] = await Promise.all([response.text(), staysOpenUntilResumed(`stays${path}`)])
    assert.equal(body, `stays${path}`.repeat(2))

    const client = new AbortController()
    await (await send(path, `leaves${path}`, { signal: client.signal })).body.getReader().read()
    client.abort()
    await staysOpenUntilResumed(`leaves${path}`)
  }

  const client = new AbortController()
  const unanswered = assert.rejects(send('/slow', 'early', { signal: client.signal }))
  await until(() => paused.has('early'))
  client.abort()
  await unanswered
  await staysOpenUntilResumed('early')

  const socket = new WebSocket(`${origin.replace('http', 'ws')}/chat?user=chat`)
  await new Promise((resolve) => (socket.onopen = resolve))
  await sleep(50)
  socket.send('who')
  assert.equal((await new Promise((resolve) => (socket.onmessage = resolve))).data, 'chat')
  socket.close()
  await closes('chat')

  const users = Array.from({ length: 100 }, (_, index) => String(index))
  assert.deepEqual(await Promise.all(users.map(async (user) => (await send('/plain', user)).text())), users)

  await scopes.idle()
  await (Bun ? server.stop(true) : server.shutdown())
  assert.deepEqual(closed, [...new Set(closed)])
  assert.deepEqual({ usedAfterClose, failures }, { usedAfterClose: [], failures: ['AggregateError'] })
  console.log('passed')
}
