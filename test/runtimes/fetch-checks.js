import assert from 'node:assert/strict'
import { requestScopes } from '../../dist/integrations/fetch.js'
import { app, checkServer, endlessAfterPause, onError, rows, valuesFor } from './server-checks.js'

const scoped = requestScopes(app, valuesFor, { onError })

const websocket = {
  message: (socket) => socket.send(socket.data.cursor.read()),
  close: (socket) => socket.data.onClose(),
}

function upgrade({ cursor }, request, server) {
  const closed = Promise.withResolvers()
  void scoped.keepOpen(request, () => closed.promise)
  if (globalThis.Bun) return void server.upgrade(request, { data: { cursor, onClose: closed.resolve } })
  const { socket, response } = globalThis.Deno.upgradeWebSocket(request)
  socket.onmessage = () => socket.send(cursor.read())
  socket.onclose = closed.resolve
  return response
}

const routes = {
  '/bare': () => new Response('raw'),
  '/plain': scoped(({ cursor }) => new Response(cursor.read(), { headers: { 'content-type': 'text/plain' } })),
  '/raw': scoped(({ cursor }) => new Response(cursor.read())),
  '/throw': scoped(({ cursor }) => assert.fail(cursor.read())),
  '/rows': scoped(({ cursor }) => new Response(rows(cursor))),
  '/slow': scoped(async ({ cursor }) => new Response(await endlessAfterPause(cursor))),
  '/chat': scoped(upgrade),
  '/unknown': scoped(() => new Response('404 Not Found', { status: 404 })),
}

async function handle(request, server) {
  try {
    return await routes[new URL(request.url).pathname](request, server)
  } catch {
    return new Response('Failed.', { status: 500 })
  }
}

await checkServer({ scopes: scoped, handle, streams: ['/rows'], websocket })
