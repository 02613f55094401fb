// A worker whose disposers cannot finish until `/closed` has been asked for, long after their requests.
import { Hono } from 'hono'
import { createRegistry } from '../../dist/index.js'
import { requestScopes } from '../../dist/integrations/fetch.js'
import { requestScopes as honoScopes } from '../../dist/integrations/hono.js'

const closed = []
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
let mayClose = false

async function close({ route }) {
  // A worker's request cannot await another's promise.
  while (!mayClose) await sleep(5)
  closed.push(route)
}

function listClosed() {
  mayClose = true
  return Response.json(closed)
}

const app = createRegistry().register('work', (c) => ({ route: c.route }), {
  model: 'scoped',
  dispose: close,
})

const valuesFor = (request) => ({ route: new URL(request.url).pathname })
const scoped = requestScopes(app, valuesFor, {
  waitUntil: (closing, request, env, context) => context.waitUntil(closing),
})
const answer = (scope) => new Response(scope.work.route)

function answerSlowly(scope) {
  async function start(controller) {
    await sleep(20)
    controller.enqueue(new TextEncoder().encode(scope.work.route))
    controller.close()
  }
  return new Response(new ReadableStream({ start }))
}

/** Without `encodeBody`, which only workers have, the runtime would compress it again. */
function answerCompressed(scope) {
  const body = answer(scope).body.pipeThrough(new CompressionStream('gzip'))
  return new Response(body, { headers: { 'content-encoding': 'gzip' }, encodeBody: 'manual' })
}

function chat(scope, request) {
  const [client, server] = Object.values(new globalThis.WebSocketPair())
  const left = new Promise((resolve) => server.addEventListener('close', resolve))
  void scoped.keepOpen(request, () => left)
  server.accept()
  server.addEventListener('message', () => server.send(scope.work.route))
  server.addEventListener('close', () => server.close())
  return new Response(null, { status: 101, webSocket: client })
}

const site = new Hono().use(honoScopes(app, (context) => valuesFor(context.req.raw)))
site.get('/hono', (context) => context.text(context.var.scope.work.route))
site.get('/hono/raw', (context) => answer(context.var.scope))

const routes = {
  '/untold': requestScopes(app, valuesFor)(answer),
  '/fetch': scoped(answer),
  '/fetch/stream': scoped(answerSlowly),
  '/fetch/compressed': scoped(answerCompressed),
  '/fetch/chat': scoped(chat),
  '/hono': site.fetch,
  '/hono/raw': site.fetch,
  '/closed': listClosed,
}

export default { fetch: (request, ...rest) => routes[valuesFor(request).route](request, ...rest) }
