// What is measured. A row gives its services, and the body of a function that returns `{ run, check }`.
import { classOf, layered } from '../graphs.js'

const service = (name, lifetime, ...needs) => ({ name, lifetime, needs })

const get = (library, services, holder, name) =>
  library.get(
    holder,
    library.key(name, services),
    services.find((candidate) => candidate.name === name),
  )

const listOfKeys = (library, services) => `[${services.map(({ name }) => library.key(name, services)).join(', ')}]`

const prototypeRow = (services, top, deepest) => ({
  services,
  body: (library) => `${library.wire(services, {})}
    const run = () => ${get(library, services, 'app', top)}
    return { run, check: (result) => result instanceof ${classOf(top)} && result${deepest} !== run()${deepest} }`,
})

export function coldRow(count) {
  const services = layered(count)
  return {
    services,
    body: (library) => `const keys = ${listOfKeys(library, services)}
      const build = () => {
        ${library.wire(services, { cold: true })}
        let last
        for (const key of keys) last = ${library.get('app', 'key', services[0])}
        return { app, last }
      }
      return { run: build, check: ({ last }) => last.s${count - 2} instanceof S${count - 2} }`,
    unit: count,
  }
}

export function scopeRow(others = 0) {
  const scoped = [
    service('session', 'scoped', 'user'),
    service('repository', 'scoped', 'database'),
    service('handler', 'scoped', 'session', 'repository'),
  ]
  const services = [...layered(others), service('database', 'singleton'), ...scoped]
  return {
    services,
    body: (library) => `${library.wire(services, {})}
      const run = async (user) => {
        ${library.open(scoped)}
        const session = ${get(library, services, 'scope', 'session')}
        const repository = ${get(library, services, 'scope', 'repository')}
        const handler = ${get(library, services, 'scope', 'handler')}
        ${library.close}
        return handler.session === session && handler.repository === repository ? handler : undefined
      }
      return { run, isAsync: true, check: (result, user) => result.session.user === user && result.repository.database instanceof Database }`,
  }
}

const hundred = layered(100)

export const rows = {
  singleton: {
    title: 'Warm singleton, rotating over 100 names',
    target: 1.1,
    services: hundred,
    body: (library) => `${library.wire(hundred, {})}
      const keys = ${listOfKeys(library, hundred)}
      const run = (index) => ${library.get('app', 'keys[index % 100]', hundred[0])}
      return { run, check: (result, index) => result.constructor.name === 'S' + (index % 100) && result === run(index) }`,
  },
  prototype: {
    title: 'Prototype with no dependencies',
    target: 1,
    ...prototypeRow([service('leaf', 'prototype')], 'leaf', ''),
  },
  tree: {
    title: 'Tree of ten prototypes',
    target: 0.67,
    ...prototypeRow(
      [
        ...['a1', 'a2', 'b1', 'b2', 'c1', 'c2'].map((name) => service(name, 'prototype')),
        ...['ba', 'bb', 'bc'].map((name) => service(name, 'prototype', `${name[1]}1`, `${name[1]}2`)),
        service('top', 'prototype', 'ba', 'bb', 'bc'),
      ],
      'top',
      '.bc.c2',
    ),
  },
  scope: { title: 'Scope with a value and three scoped services, disposed', target: 0.5, ...scopeRow() },
  cold: { title: 'Register and resolve 1,000 services, for each', target: 1.5, ...coldRow(1000) },
}

const shared = layered(20, 'shared')
const fresh = layered(20, 'fresh').map(({ name }, index) =>
  service(name, 'prototype', `shared${index}`, ...(index < 10 ? [] : [`fresh${index - 10}`])),
)
const perScope = layered(20, 'scoped').map(({ name, needs }, index) =>
  service(name, 'scoped', 'user', `shared${index}`, ...needs.slice(0, 1)),
)

/** Runs before every row, so that the library's call sites have seen many factories, classes and lifetimes. */
export const warmUp = {
  services: [...shared, ...fresh, ...perScope],
  body(library) {
    const getAll = (holder, chosen) => chosen.map(({ name }) => get(library, this.services, holder, name)).join(', ')
    return `${library.wire(this.services, {})}
      return async (user) => {
        ${library.open(perScope)}
        const all = [${getAll('app', [...shared, ...fresh])}, ${getAll('scope', perScope)}]
        ${library.close}
        return all
      }`
  },
}
