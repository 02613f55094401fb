import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import { type Context, Hono } from 'hono'
import { cors } from 'hono/cors'
import { stream, streamSSE } from 'hono/streaming'
import { describe, expect, it, vi } from 'vitest'
import { ArgumentError } from '../../src/index.js'
import { requestScopes, type ScopeMiddleware } from '../../src/integrations/hono.js'
import { fail, rejectionOf, tick, untyped } from '../support/helpers.js'
import { application, type AppScope, pausing, until } from './servers/application.js'
import { clientOf } from './servers/client.js'
import { listen, webStreamOf } from './servers/frameworks.js'

type Env = { Variables: { scope: AppScope } }

async function start(declare: (site: Hono<Env>, scopes: ScopeMiddleware<AppScope>) => unknown) {
  const fixture = application()
  const scopes = requestScopes(fixture.app, () => ({ user: 'ada' }))
  const site = new Hono<Env>()
  declare(site, scopes)
  const { server, logged } = await listen(createServer(getRequestListener(site.fetch)), scopes)
  return { ...fixture, site, scopes, logged, client: clientOf(server) }
}

const read = (context: Context<Env>) => context.var.scope.cursor.read()

describe("Hono's middleware", () => {
  it.each<[string, (context: Context<Env>) => Response | Promise<Response>]>([
    ['json', (context) => context.json([read(context)], 201, { 'x-one': '1' })],
    ['text', (context) => context.text(read(context))],
    ['html', (context) => context.html(`<b>${read(context)}</b>`)],
    ['html that is promised', (context) => context.html(Promise.resolve(read(context)))],
    ['bytes', (context) => context.body(new TextEncoder().encode(read(context)))],
    ['an empty string', (context) => context.body(read(context).slice(3))],
    ['no content', (context) => context.body(null, read(context) ? 204 : 200)],
    ['a redirect', (context) => context.redirect(`/${read(context)}`)],
    [
      'a Response whose headers are set later',
      (context) => {
        const response = new Response(read(context), { headers: { 'content-type': 'text/plain' } })
        response.headers.set('x-later', '1')
        return response
      },
    ],
    [
      'a Response with cookies',
      (context) =>
        new Response(read(context), {
          status: 202,
          headers: new Headers([
            ['content-type', 'text/plain'],
            ['set-cookie', 'a=1'],
            ['set-cookie', 'b=2'],
          ]),
        }),
    ],
  ])('changes nothing in an answer of %s, with or without other middleware', async (_, handler) => {
    const { client, seen } = await start((site, scopes) => {
      const stub = async (context: Context, next: () => Promise<void>) => {
        context.set('scope', { cursor: { read: () => 'ada' } })
        await next()
      }
      site.get('/bare', stub, handler).get('/bare/cors', stub, cors(), handler)
      site.get('/ours', scopes, handler).get('/ours/cors', scopes, cors(), handler)
    })
    const answerTo = async (path: string) => {
      const { headers, ...rest } = await client.send({ path })
      return { ...rest, headers: { ...headers, date: undefined } }
    }
    expect(await answerTo('/ours')).toEqual(await answerTo('/bare'))
    expect(await answerTo('/ours/cors')).toEqual(await answerTo('/bare/cors'))
    expect(seen.opened).toBe(2)
  })

  it('never reads the body of json, text or html, which would slow the server', async () => {
    const touched = vi.fn()
    const watched = (response: Response) => Object.defineProperty(response, 'body', { get: touched })
    const { site } = await start((site, scopes) =>
      site
        .use(scopes)
        .get('/json', (context) => watched(context.json(1)))
        .get('/text', (context) => watched(context.text('')))
        .get('/html', (context) => watched(context.html(''))),
    )
    for (const path of ['/json', '/text', '/html']) expect((await site.request(path)).status).toBe(200)
    expect(touched).not.toHaveBeenCalled()
  })

  it('sees a stream that replaces a complete answer', async () => {
    const { stream: chunks, resume } = pausing()
    const { client, closes, staysOpen } = await start((site, scopes) => {
      site.use(scopes).use(async (context, next) => {
        await next()
        context.res = new Response(webStreamOf(chunks(context.var.scope)))
      })
      site.get('/work', (context) => context.json({}))
    })
    const answer = client.send()
    await staysOpen()
    resume()
    expect(await answer).toMatchObject({ body: 'ada 1,ada 2' })
    await closes('ada')
  })

  it('opens one scope when a mounted application uses it too', async () => {
    const { client, seen } = await start((site, scopes) =>
      site.use(scopes).route(
        '/work',
        new Hono<Env>().use(scopes).get('/', (context) => context.text(read(context))),
      ),
    )
    expect(await client.send()).toMatchObject({ body: 'ada' })
    expect(seen.opened).toBe(1)
  })

  it("keeps the scope open for the application's onError", async () => {
    const { client, closes } = await start((site, scopes) =>
      site
        .onError((_, context) => tick(5).then(() => context.text(read(context), 503)))
        .use(scopes)
        .get('/work', () => fail(new Error('No.'))),
    )
    expect(await client.send()).toMatchObject({ status: 503, body: 'ada' })
    await closes('ada')
  })

  it('keeps the scope open under a handler that middleware before it has stopped waiting for', async () => {
    const { handle, resume } = pausing()
    const { client, closes, staysOpen } = await start((site, scopes) =>
      site
        // Hono's own `timeout` does this, and the oldest versions lack it.
        .use((context, next) => Promise.race([next(), tick(5).then(() => context.text('Too slow.', 504))]))
        .use(scopes)
        .get('/work', async (context) => context.text(await handle(context.var.scope))),
    )
    expect(await client.send()).toMatchObject({ status: 504 })
    await staysOpen()
    resume()
    await closes('ada')
  })

  it("hands the scope's closing to the waitUntil of a serverless platform", async () => {
    const { app, seen } = application(() => tick(10))
    const site = new Hono()
      .use(requestScopes(app, () => ({ user: 'ada' })))
      .get('/', (context) => context.text(read(context)))
    const waitUntil = vi.fn()
    // A request with no such context changes nothing for the next.
    expect(await (await site.request('/')).text()).toBe('ada')
    await until(() => expect(seen.closed).toEqual(['ada']))
    await site.fetch(new Request('http://localhost/'), {}, untyped({ waitUntil }))
    expect(waitUntil).toHaveBeenCalledOnce()
    await waitUntil.mock.calls[0]![0]
    expect(seen.closed).toEqual(['ada', 'ada'])
  })

  it('closes the scope when a handler throws what Hono does not catch', async () => {
    const { client, closes } = await start((site, scopes) =>
      site.use(scopes).get('/work', (context) => fail(read(context))),
    )
    expect(await client.send()).toMatchObject({ status: 500 })
    await closes('ada')
  })

  it("stops a stream when the request's signal aborts, though nobody cancels the body", async () => {
    const { stream: chunks, resume } = pausing()
    const { site, closes, staysOpen } = await start((site, scopes) =>
      site.use(scopes).get('/work', (context) => context.body(webStreamOf(chunks(context.var.scope)))),
    )
    const client = new AbortController()
    const request = new Request('http://localhost/work', { signal: client.signal })
    await site.fetch(request)
    resume()
    await staysOpen()
    client.abort()
    await closes('ada')
    expect(request.signal.aborted).toBe(true)
  })

  it('keeps the scope of a stream from `request` until the caller has read or cancelled the body', async () => {
    const { stream: chunks, resume } = pausing()
    const { site, closes, staysOpen } = await start((site, scopes) =>
      site.use(scopes).get('/work', (context) => context.body(webStreamOf(chunks(context.var.scope)))),
    )
    const [first, second] = [await site.request('/work'), await site.request('/work')]
    resume()
    await staysOpen()
    expect(await first.text()).toBe('ada 1,ada 2')
    await closes('ada')
    await second.body!.cancel()
    await closes('ada', 'ada')
  })

  it('keeps the scope open for the callback of streamSSE while the client listens', async () => {
    const { client, closes } = await start((site, scopes) =>
      site.use(scopes).get('/work', (context) =>
        streamSSE(context, async (events) => {
          await events.sleep(20)
          await events.writeSSE({ data: read(context) })
          await events.close()
        }),
      ),
    )
    expect(await client.send()).toMatchObject({ body: 'data: ada\n\n' })
    await closes('ada')
  })
})

describe('keepOpen', () => {
  it.each(['GET', 'HEAD'])('covers the callback of a stream that runs on after its %s', async (method) => {
    const { handle, resume } = pausing()
    const { client, closes, staysOpen, logged } = await start((site, scopes) =>
      site.use(scopes).get('/work', (context) =>
        stream(context, (out) =>
          scopes.keepOpen(context, async () => {
            await out.write('first')
            await out.write(await handle(context.var.scope))
          }),
        ),
      ),
    )
    const request = client.begin({ method })
    await request.response
    await request.leave()
    await staysOpen()
    resume()
    await closes('ada')
    expect(logged()).toEqual([])
  })

  it('gives the result or the failure of its work', async () => {
    const { client, closes } = await start((site, scopes) =>
      site.use(scopes).get('/work', async (context) => {
        const failure = await rejectionOf(scopes.keepOpen(context, () => fail('failed')))
        return context.json([await scopes.keepOpen(context, () => read(context)), failure])
      }),
    )
    expect(await client.send()).toMatchObject({ body: '["ada","failed"]' })
    await closes('ada')
  })

  it('refuses work that is no function, a closed scope, and anything but a context', async () => {
    let kept!: Context
    const { client, scopes, seen } = await start((site, scopes) =>
      site.use(scopes).get('/work', async (context) => {
        kept = context
        return context.text(String(await rejectionOf(scopes.keepOpen(context, untyped(tick())))))
      }),
    )
    expect((await client.send()).body).toBe('ArgumentError: The work of keepOpen must be a function, not a promise.')
    await until(() => expect(seen.disposeCalls).toEqual([1]))
    for (const context of [kept, {}, undefined]) {
      const error = await rejectionOf(scopes.keepOpen(untyped(context), () => {}))
      expect(error).toBeInstanceOf(ArgumentError)
      expect(error.message).toBe('keepOpen needs the context of a request whose scope is open.')
    }
  })
})
