import { describe, expect, it } from 'vitest'
import { ArgumentError, containerOf, createContainer, createRegistry } from '../src/index.js'
import { untyped } from './support/helpers.js'

const shop = () =>
  createRegistry()
    .registerValue('greeting', 'Hello')
    .declareScope<{ user: string }>()
    .register('page', (c) => `${c.greeting}, ${c.user}`, { model: 'scoped' })
    .registerAsync('server', (c) => ({ handle: (user: string) => containerOf(c).createScope({ user }).page }))

describe('containerOf', () => {
  it("lets a server open scopes, which in a fork have that fork's fakes", async () => {
    const app = await shop().start()
    const fork = await app.fork().registerValue('greeting', 'Hi').start()
    expect([app.server.handle('Ann'), fork.server.handle('Bob')]).toEqual(['Hello, Ann', 'Hi, Bob'])
  })

  it('is the container that holds the definition, whoever asks', () => {
    const app = createRegistry().register('home', (c) => ({ container: containerOf(c) }), { model: 'prototype' })
    expect(createContainer(app).home.container).toBe(app)
    expect(app.createScope().home.container).toBe(app)
  })

  it('is the namespace for a factory in one', () => {
    const app = createRegistry().namespace('web', (web) => web.register('home', (c) => containerOf(c).fullname))
    expect(app.web.home).toBe('web')
  })

  it('is not closed by a factory that returns it', async () => {
    const app = createRegistry()
      .registerValue('one', 1)
      .register('home', (c) => containerOf(c), { model: 'scoped' })
    const scope = app.createScope()
    scope.get('home')
    await scope.dispose()
    expect(app.one).toBe(1)
  })

  it('takes a container or a scope in place of c, and refuses anything else', () => {
    const app = createRegistry()
    expect(containerOf(app)).toBe(app)
    expect(containerOf(app.createScope())).toBe(app)
    expect(() => untyped(containerOf)({})).toThrow(ArgumentError)
  })
})
