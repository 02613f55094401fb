import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { ReactElement } from 'react'
import { renderToPipeableStream, renderToString } from 'react-dom/server'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { collectGarbage, gate } from '../../support/helpers.js'
import { h, loading, openShop } from './shop.js'

function streamed(node: ReactElement): Promise<string> {
  const body = new PassThrough()
  const stream = renderToPipeableStream(node, { onAllReady: () => stream.pipe(body) })
  return text(body).then((html) => html.replace(/<!--.*?-->/g, ''))
}

describe('server rendering', () => {
  it('renders scoped services, with no warning', () => {
    using warnings = vi.spyOn(console, 'error')
    const { provide, as, Owner } = openShop()
    expect(renderToString(provide(as('ada', h(Owner))))).toBe('[ada@us]')
    expect(warnings).not.toHaveBeenCalled()
  })

  it('never shares a scope between requests or siblings, even for equal values', async () => {
    const { provide, as, Profile, requests } = openShop()
    const page = provide(loading(as('ada', h(Profile))), loading(h(() => as('ada', h(Profile)))))
    const pages = [...(await Promise.all([streamed(page), streamed(page)])), await streamed(page)]
    expect(pages).toEqual(Array(3).fill('[profile of ada][profile of ada]'))
    expect(requests).toHaveLength(6)
  })

  it('shares none either with no boundary, on a server that imitates a document', async () => {
    vi.stubGlobal('document', { defaultView: {} })
    onTestFinished(() => void vi.unstubAllGlobals())
    const { provide, as, Profile, requests } = openShop()
    const page = provide(as('ada', h(Profile)))
    expect([await streamed(page), await streamed(page)]).toEqual(['[profile of ada]', '[profile of ada]'])
    expect(requests).toHaveLength(2)
  })

  it("closes the scopes of a page with the request's scope", async () => {
    const { app, as, Provider, Owner, Profile, closed } = openShop()
    const scope = app.createScope({ user: 'ada' })
    const html = await streamed(h(Provider, { container: scope }, h(Owner), loading(as('bob', h(Profile)))))
    expect([html, closed]).toEqual(['[ada@us][profile of bob]', []])
    await scope.dispose()
    expect(closed).toEqual(['bob@us', 'ada@us'])
  })

  it('otherwise closes them at garbage collection, though not while the page is streaming', async () => {
    const { provide, as, Profile, backend, closed } = openShop()
    const answer = gate()
    backend.answer = (user) => answer.opened.then(() => user)
    const html = streamed(provide(loading(as('ada', h(Profile)))))
    await collectGarbage()
    await collectGarbage()
    expect(closed).toEqual([])
    answer.open()
    expect(await html).toBe('[ada]')
    // React keeps the context of its last render until the next one.
    await streamed(h('p'))
    await vi.waitFor(
      async () => {
        await collectGarbage()
        expect(closed).toEqual(['ada@us'])
      },
      { timeout: 10_000 },
    )
  })
})
