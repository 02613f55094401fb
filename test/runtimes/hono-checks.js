import assert from 'node:assert/strict'
import { Hono } from 'hono'
import { stream } from 'hono/streaming'
import { requestScopes } from '../../dist/integrations/hono.js'
import { app, checkServer, endlessAfterPause, onError, pause, rows, valuesFor } from './server-checks.js'

const { upgradeWebSocket, websocket } = globalThis.Bun ? await import('hono/bun') : await import('hono/deno')
const scopes = requestScopes(app, (context) => valuesFor(context.req.raw), { onError })

const site = new Hono()
  .onError((_, context) => context.text('Failed.', 500))
  .get('/bare', () => new Response('raw'))
  .use(scopes)
  .get('/plain', (context) => context.text(context.var.scope.cursor.read()))
  .get('/raw', (context) => new Response(context.var.scope.cursor.read()))
  .get('/throw', (context) => assert.fail(context.var.scope.cursor.read()))
  .get('/rows', (context) => context.body(rows(context.var.scope.cursor)))
  .get('/slow', async (context) => context.body(await endlessAfterPause(context.var.scope.cursor)))
  // The recipe of the manual.
  .get('/chat', async (context) => {
    const closed = Promise.withResolvers()
    const response = await upgradeWebSocket(context, {
      onMessage: (event, socket) => socket.send(context.var.scope.cursor.read()),
      onClose: () => closed.resolve(),
    })
    void scopes.keepOpen(context, () => closed.promise)
    return response
  })
  .get('/helper', (context) =>
    stream(context, (out) =>
      scopes.keepOpen(context, async () => {
        const { cursor } = context.var.scope
        await out.write(cursor.read())
        await pause(cursor.read())
        await out.write(cursor.read())
      }),
    ),
  )

await checkServer({ scopes, handle: site.fetch, streams: ['/rows', '/helper'], websocket })
