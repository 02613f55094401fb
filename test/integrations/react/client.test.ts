// @vitest-environment jsdom
import * as React from 'react'
import { hydrateRoot } from 'react-dom/client'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createRegistry } from '../../../src/index.js'
import { createBindings } from '../../../src/integrations/react.js'
import { collectGarbage, fail, gate, tick, untyped } from '../../support/helpers.js'
import { ErrorBoundary, eventually, expectingErrors, openPage } from './page.js'
import { h, loading, openShop, suspendOn } from './shop.js'

const never = new Promise<never>(() => {})
const Stalled = () => suspendOn(never)

/** Outlasts React's time slice, so that a concurrent render pauses after it. */
function Slow() {
  for (const until = performance.now() + 8; performance.now() < until;);
  return null
}

function fakeTimeouts(): void {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true, advanceTimeDelta: 5 })
  onTestFinished(() => void vi.useRealTimers())
}

describe.each([
  ['without StrictMode', React.Fragment],
  ['under StrictMode', React.StrictMode],
])('%s', (_name, Mode) => {
  describe('useService', () => {
    it('gives services by name, by path and with arguments', async () => {
      const { provide, as, useService, Owner } = openShop()
      const page = openPage(Mode)
      const Facts = () => `${useService('region')} ${useService('table', 'users').name} `
      page.render(provide(h(Facts), as('ada', h(Owner))))
      await page.shows('us users [ada@us]')
    })

    it('keeps a prototype from render to render, until its arguments change', () => {
      const { provide, useService } = openShop()
      const page = openPage(Mode)
      const rows = new Set<{ id: number }>()
      function Row({ id }: { id: number }) {
        const row = useService('row', id)
        React.useEffect(() => void rows.add(row))
        return null
      }
      for (const id of [1, 1, 2, 2]) page.render(provide(h(Row, { id })))
      expect([...rows]).toEqual([{ id: 1 }, { id: 2 }])
    })

    it('leaves a deferred service unbuilt', () => {
      const build = vi.fn(() => ({}))
      const app = createRegistry().register('heavy', build, { model: 'singleton_deferred' })
      const { Provider, useService } = createBindings<typeof app>()
      const page = openPage(Mode)
      page.render(
        h(
          Provider,
          { container: app },
          h(() => useService('heavy') && 'given'),
        ),
      )
      expect([page.element.textContent, build.mock.calls.length]).toEqual(['given', 0])
    })
  })

  describe('Provider', () => {
    it('follows a change of container, and closes the scopes of the old one', async () => {
      const { app, provide, as, Provider, Owner, closed, misused } = openShop()
      const page = openPage(Mode)
      page.render(provide(as('ada', h(Owner))))
      page.render(h(Provider, { container: app.fork().registerValue('region', 'eu') }, as('ada', h(Owner))))
      await page.shows('[ada@eu]')
      await eventually(() => expect(closed).toEqual(['ada@us']))
      expect(misused).toEqual([])
    })

    it('takes a scope, and leaves closing it to its owner', async () => {
      const { app, Provider, ScopeProvider, Owner, closed } = openShop()
      const page = openPage(Mode)
      const scope = app.createScope({ user: 'ada' })
      const inner = h(ScopeProvider, { nested: true, values: { region: 'eu' } }, h(Owner))
      page.render(h(Provider, { container: scope }, h(Owner), inner))
      await page.shows('[ada@us][ada@eu]')
      page.render(null)
      await eventually(() => expect(closed).toEqual(['ada@eu']))
      expect(scope.billing.cart.closings).toBe(0)
    })
  })

  describe('ScopeProvider', () => {
    it('keeps its scope open while mounted, and closes it once, after the cleanups of its children', async () => {
      const { provide, as, Owner, mounted, misused } = openShop()
      const page = openPage(Mode)
      page.render(provide(as('ada', h(Owner))))
      await tick(10)
      const [cart] = mounted
      expect(cart).toEqual({ owner: 'ada@us', closings: 0 })
      page.transition(provide())
      await eventually(() => expect(cart!.closings).toBe(1))
      page.render(null)
      await tick(10)
      expect([cart!.closings, misused]).toEqual([1, []])
    })

    it('keeps its scope for equal values, in whatever order', async () => {
      const { provide, ScopeProvider, Owner, mounted } = openShop()
      const page = openPage(Mode)
      page.render(provide(h(ScopeProvider, { values: { user: 'ada', region: 'eu' } }, h(Owner))))
      const [cart] = mounted
      page.render(provide(h(ScopeProvider, { values: { region: 'eu', user: 'ada' } }, h(Owner))))
      await tick(10)
      expect([mounted.has(cart!), cart!.closings]).toEqual([true, 0])
    })

    it.each([
      ['changes', { user: 'bob', region: 'eu' }, '[bob@eu]'],
      ['goes', { user: 'ada' }, '[ada@us]'],
    ])('opens another scope when a value %s, and keeps the state of its children', async (_how, values, text) => {
      const { provide, ScopeProvider, Owner, closed, misused } = openShop()
      const page = openPage(Mode)
      page.render(provide(h(ScopeProvider, { values: { user: 'ada', region: 'eu' } }, h('p', null, h(Owner)))))
      const paragraph = page.element.firstChild
      page.render(provide(h(ScopeProvider, { values }, h('p', null, h(Owner)))))
      await page.shows(text)
      await eventually(() => expect(closed).toEqual(['ada@eu']))
      expect([page.element.firstChild === paragraph, misused]).toEqual([true, []])
    })

    it('nests: the inner scope inherits values, follows the outer one, and closes first', async () => {
      const { provide, as, ScopeProvider, Owner, closed, misused } = openShop()
      const page = openPage(Mode)
      const inner = h(ScopeProvider, { nested: true, values: { region: 'eu' } }, h(Owner))
      page.render(provide(as('ada', h(Owner), inner)))
      await page.shows('[ada@us][ada@eu]')
      page.render(provide(as('bob', h(Owner), inner)))
      await page.shows('[bob@us][bob@eu]')
      await eventually(() => expect(closed.filter((owner) => owner.startsWith('ada')).at(-1)).toBe('ada@us'))
      expect([closed.includes('ada@eu'), closed.includes('bob@eu'), misused]).toEqual([true, false, []])
    })

    it.each(['render', 'transition'] as const)(
      'gives siblings with equal values a scope each, in a %s',
      async (how) => {
        const { provide, as, Owner, mounted, misused } = openShop()
        const page = openPage(Mode)
        page.render(provide())
        page[how](provide(...[1, 2, 3].map(() => as('ada', h(Slow), h(Owner)))))
        await page.shows('[ada@us]'.repeat(3))
        await tick(10)
        expect([mounted.size, misused]).toEqual([3, []])
      },
    )

    it('reports a failing disposer once', async () => {
      const onError = vi.fn()
      const { provide, as, Owner, closed } = openShop({ onError })
      const page = openPage(Mode)
      page.render(provide(as('ada', h(Owner), as('stuck', h(Owner)))))
      page.render(null)
      await eventually(() => expect(closed).toContain('ada@us'))
      await tick(10)
      expect(onError.mock.calls).toMatchObject([[{ errors: [{ message: 'The cart is stuck.' }] }]])
    })

    it.skipIf(!('Activity' in React))(
      'keeps its scope in a hidden Activity, and closes it on an unmount there',
      async () => {
        const { provide, as, Owner, mounted, misused } = openShop()
        const page = openPage(Mode)
        const show = async (mode: string) => {
          page.render(provide(h(React.Activity, { mode }, as('ada', h(Owner)))))
          await tick(10)
        }
        await show('visible')
        const [cart] = mounted
        await show('hidden')
        await show('visible')
        expect([mounted.has(cart!), cart!.closings, misused]).toEqual([true, 0, []])
        await show('hidden')
        page.render(provide())
        await eventually(() => expect(cart!.closings).toBe(1))
      },
    )
  })

  describe('Suspense', () => {
    it('waits for a scoped promise inside the provider', async () => {
      const { provide, as, Profile, requests } = openShop()
      const page = openPage(Mode)
      page.render(provide(as('ada', loading(h(Profile)))))
      expect(page.element.textContent).toBe('loading')
      await page.shows('[profile of ada]')
      expect(requests).toEqual(['ada'])
    })

    it('waits for a scoped promise around providers that have not mounted yet', async () => {
      const { provide, as, Profile, openCarts } = openShop()
      const page = openPage(Mode)
      const Account = () => as('ada', h(Profile), as('bob', h(Profile)))
      page.render(provide(loading(h(Account), h(Account))))
      await page.shows('[profile of ada][profile of bob]'.repeat(2))
      page.render(null)
      await eventually(() => expect(openCarts()).toEqual([]))
    })

    describe('with no boundary below the Provider', () => {
      it.each(['above it', 'nowhere'])(
        'builds a scoped promise once, and shows it, if the boundary is %s',
        async (where) => {
          const { provide, as, Profile, requests, openCarts } = openShop()
          const page = openPage(Mode)
          const Account = () => provide(as('ada', h(Profile)))
          page.transition(where === 'nowhere' ? h(Account) : loading(h(Account)))
          await page.shows('[profile of ada]')
          expect(requests).toEqual(['ada'])
          page.render(null)
          await eventually(() => expect(openCarts()).toEqual([]))
        },
      )

      it('shows a rejection at the error boundary', async () => {
        expectingErrors()
        const { provide, as, Profile, backend } = openShop()
        const page = openPage(Mode)
        backend.answer = () => tick(5).then(() => fail(new Error('offline')))
        page.render(h(ErrorBoundary, null, loading(provide(as('ada', h(Profile))))))
        await eventually(() => expect(page.element.textContent).toContain('offline'))
      })

      it('gives two Providers of one container their own scopes, and lets one outlive the other', async () => {
        const { provide, as, Profile, Owner, mounted, misused } = openShop()
        const page = openPage(Mode)
        const Account = () => provide(as('ada', h(Profile), h(Owner)))
        page.render(loading(h(Account), h(Account)))
        await page.shows('[profile of ada][ada@us]'.repeat(2))
        await eventually(() => expect(mounted.size).toBe(2))
        const carts = [...mounted]
        page.render(loading(h(Account), null))
        await eventually(() => expect(carts.map(({ closings }) => closings).toSorted((a, b) => a - b)).toEqual([0, 1]))
        expect([[...mounted].map(({ closings }) => closings), misused]).toEqual([[0], []])
      })

      it('closes the scopes at garbage collection, if no attempt follows', async () => {
        const { provide, as, Profile, carts, openCarts } = openShop()
        const page = openPage(Mode)
        page.render(loading(provide(as('ada', h(Profile)))))
        for (const key of [1, 2]) page.render(h(() => null, { key }))
        await eventually(async () => {
          await collectGarbage()
          expect(openCarts()).toEqual([])
        })
        expect(carts).not.toEqual([])
      })
    })

    it('keeps the old scope on screen and open while a transition to other values waits', async () => {
      const { provide, as, Profile, backend, closed } = openShop()
      const page = openPage(Mode)
      page.render(provide(as('ada', loading(h(Profile)))))
      await page.shows('[profile of ada]')
      const answer = gate()
      backend.answer = (user) => answer.opened.then(() => tick(5)).then(() => user)
      page.transition(provide(as('bob', loading(h(Profile)))))
      await tick(30)
      expect([page.element.textContent, closed]).toEqual(['[profile of ada]', []])
      answer.open()
      await page.shows('[bob]')
      await eventually(() => expect(closed).toEqual(['ada@us']))
    })

    it('keeps a scope that a fallback hides, and closes it on an unmount there', async () => {
      const { provide, as, Owner, mounted } = openShop()
      const page = openPage(Mode)
      page.render(provide(loading(as('ada', h(Owner)), null)))
      const [cart] = mounted
      page.render(provide(loading(as('ada', h(Owner)), h(Stalled))))
      await tick(10)
      expect([page.element.textContent, cart!.closings]).toEqual(['loading', 0])
      page.render(provide())
      await eventually(() => expect(cart!.closings).toBe(1))
    })

    it.each(['a singleton', 'a mounted scope', 'a scope that has not mounted'] as const)(
      'shows the rejection of %s at the error boundary, and tries again later',
      async (where) => {
        expectingErrors()
        fakeTimeouts()
        const { provide, as, useService, Profile, backend } = openShop()
        const page = openPage(Mode)
        const News = () => `[${suspendOn(useService('news'))}]`
        const attempt = (key: number) => {
          const guarded = (child: React.ReactNode) => h(ErrorBoundary, { key }, loading(child))
          return {
            'a singleton': () => guarded(h(News)),
            'a mounted scope': () => as('ada', guarded(h(Profile))),
            'a scope that has not mounted': () => guarded(as('ada', h(Profile))),
          }[where]()
        }
        backend.answer = () => tick(5).then(() => fail(new Error('offline')))
        page.render(provide(attempt(1)))
        await eventually(() => expect(page.element.textContent).toContain('offline'))
        await vi.advanceTimersByTimeAsync(2000)
        backend.answer = async () => 'online'
        page.render(provide(attempt(2)))
        await page.shows('[online]')
      },
    )
  })

  describe('a render that is thrown away', () => {
    it('has its scope closed after half a minute, and no mounted one with it', async () => {
      fakeTimeouts()
      const { provide, as, Owner, openCarts, mounted } = openShop()
      const page = openPage(Mode)
      page.render(provide(as('ada', h(Owner)), loading(as('bob', h(Owner), h(Stalled)))))
      page.render(provide(as('ada', h(Owner))))
      await tick(10)
      expect(openCarts().map(({ owner }) => owner)).toContain('bob@us')
      await vi.advanceTimersByTimeAsync(30_000)
      expect(openCarts()).toEqual([...mounted])
      expect(mounted.size).toBe(1)
    })

    it('has its scope closed when the Provider unmounts, and leaves no timer', async () => {
      expectingErrors()
      const { provide, as, Owner, carts, openCarts } = openShop()
      const page = openPage(Mode)
      const Broken = () => fail(new Error('broken'))
      fakeTimeouts()
      page.render(provide())
      page.render(provide(h(ErrorBoundary, null, as('ada', h(Owner), h(Broken)))))
      await page.shows('broken')
      page.render(null)
      await eventually(() => expect(openCarts()).toEqual([]))
      expect([carts.length > 0, vi.getTimerCount()]).toEqual([true, 0])
    })

    it('has its scope closed at garbage collection, if the Provider was thrown away with it', async () => {
      const { provide, as, Owner, carts, openCarts } = openShop()
      const page = openPage(Mode)
      page.render(loading(provide(as('ada', h(Owner), h(Stalled)))))
      // React keeps the tree before the current one, and in development the last component that it rendered.
      for (const key of [1, 2]) page.render(h(() => null, { key }))
      await eventually(async () => {
        await collectGarbage()
        expect(openCarts()).toEqual([])
      })
      expect(carts).not.toEqual([])
    })
  })
})

describe('hydration', () => {
  it('builds a scoped promise once, with no boundary below the Provider', async () => {
    const { provide, as, Profile, Owner, requests, mounted } = openShop()
    const element = document.createElement('div')
    element.innerHTML = '<p>[profile of ada]</p><p>[ada@us]</p>'
    const onRecoverableError = vi.fn()
    const page = provide(as('ada', h('p', null, h(Profile)), h('p', null, h(Owner))))
    React.startTransition(() => {
      const root = hydrateRoot(element, page, { onRecoverableError })
      onTestFinished(() => root.unmount())
    })
    await eventually(() => expect(mounted.size).toBe(1))
    expect([requests, onRecoverableError.mock.calls]).toEqual([['ada'], []])
  })

  it('waits for scoped promises, and gives siblings with equal values a scope each', async () => {
    const { provide, as, useService, Owner, mounted, misused } = openShop()
    const Waiting = () => suspendOn(useService('profile')) && null
    const element = document.createElement('div')
    element.innerHTML = `<!--$-->${'<p>[ada@us]</p>'.repeat(2)}<!--/$-->`
    const account = as('ada', h(Slow), h('p', null, h(Owner)), h(Waiting))
    const onRecoverableError = vi.fn()
    const root = hydrateRoot(element, provide(loading(account, account)), { onRecoverableError })
    onTestFinished(() => root.unmount())
    await eventually(() => expect(mounted.size).toBe(2))
    await tick(10)
    expect([misused, onRecoverableError.mock.calls]).toEqual([[], []])
  })
})

describe('a mistake', () => {
  const { app, provide, as, Provider, ScopeProvider, useService, Owner } = openShop()
  const other = createBindings<typeof app>()

  it.each([
    [h(Owner), 'useService("billing.cart") needs a <Provider container={app}> above it'],
    [as('ada'), '<ScopeProvider> needs a <Provider container={app}> above it'],
    [h(other.Provider, { container: app }, h(Owner)), 'from the same createBindings() call'],
    [h(Provider), 'The container of <Provider> must be a container or a scope.'],
    [h(Provider, { container: app.start() }), 'The container of <Provider> must be a container or a scope.'],
    [provide(h(ScopeProvider, { values: 'ada' })), 'The values of <ScopeProvider> must be an object.'],
    [provide(h(ScopeProvider, { nested: true })), '<ScopeProvider nested> has no scope above it.'],
    [provide(h(Owner)), 'createScope()'],
    [provide(h(() => untyped(useService)('regoin'))), '"region"'],
  ])('is a clear error (%#)', (node, message) => {
    expectingErrors()
    const page = openPage()
    page.render(h(ErrorBoundary, null, node))
    expect(page.element.textContent).toContain(message)
  })

  it('in the options is refused', () => {
    expect(() => createBindings(untyped(app))).toThrow('Give the container to <Provider container={app}>.')
    expect(() => createBindings(untyped({ onError: 'log' }))).toThrow('onError option of createBindings() must be')
  })

  it('in a disposer goes to the console by default', async () => {
    expectingErrors()
    const page = openPage()
    page.render(provide(as('stuck', h(Owner))))
    page.render(null)
    await eventually(() => expect(console.error).toHaveBeenCalledWith(expect.any(AggregateError)))
  })
})
