// What is measured. A row gives its services, and the body of a function that returns `{ run, check }`.
// worker.js says what else it may return.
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
        ${library.close(scoped)}
        return handler.session === session && handler.repository === repository ? handler : undefined
      }
      return { run, isAsync: true, check: (result, user) => result.session.user === user && result.repository.database instanceof Database }`,
  }
}

const singletons = layered(200)
const inNamespace = (namespace, services) => services.map((member) => ({ ...member, namespace }))
const perRequest = [
  ...inNamespace('data', [
    { ...service('tx', 'scoped', 's10'), closes: true },
    service('accounts', 'scoped', 'tx', 's30'),
    service('orders', 'scoped', 'tx', 's50'),
    service('audit', 'scoped', 'tx', 'user'),
  ]),
  ...inNamespace('domain', [
    service('session', 'scoped', 'user', 'accounts'),
    service('pricing', 'scoped', 'session', 's120'),
    service('checkout', 'scoped', 'tx', 'orders', 'pricing', 'audit'),
  ]),
  ...inNamespace('web', [
    service('log', 'scoped', 'user', 's0'),
    service('presenter', 'scoped', 'session', 's199'),
    service('handler', 'scoped', 'checkout', 'presenter', 'log'),
  ]),
]

function requestRow({ namespaced = false, unrelated = false, isAsync = false, byClass = false }) {
  const awaits = isAsync ? perRequest.map(({ name }) => name) : []
  const placed = namespaced ? perRequest : inNamespace(undefined, perRequest)
  const scoped = placed.map((member) => ({ ...member, isAsync, awaits, byClass }))
  const services = [...singletons, ...scoped]
  return {
    services,
    body: (library) => `${library.wire(services, {})}
      const built = ${listOfKeys(library, singletons)}.map((key) => ${library.get('app', 'key', singletons[0])})
      ${unrelated ? library.other : ''}
      const run = async (user) => {
        ${unrelated ? library.registerOther : ''}
        ${library.open(scoped)}
        const handler = ${isAsync ? 'await ' : ''}${get(library, services, 'scope', namespaced ? 'web.handler' : 'handler')}
        ${library.close(scoped)}
        return handler.checkout.tx.closed === 1 ? handler : undefined
      }
      const check = ({ checkout, presenter, log }, user) =>
        [checkout.orders, checkout.audit, presenter.session.accounts].every(({ tx }) => tx === checkout.tx) &&
        [log, checkout.audit, presenter.session].every((holder) => holder.user === user) &&
        checkout.pricing.session === presenter.session && presenter.s199 === built[199] && checkout.tx.closed === 1
      // A quick disposer might finish in time without being awaited. One that waits for a timer cannot.
      const prove = async () => {
        connection.answer = new Promise((resolve) => setTimeout(resolve, 20))
        const [first, second] = await Promise.all([run(1), run(2)])
        return check(first, 1) && check(second, 2) && first.checkout.tx !== second.checkout.tx
      }
      return { run, isAsync: true, check, prove }`,
  }
}

const hundred = layered(100)

/** `peersOf` names the row whose peers a row is compared with, when only our program differs. */
export const rows = {
  request: {
    title: 'Request: a scope with a value and ten services, one closed asynchronously',
    ...requestRow({}),
  },
  async: {
    title: 'Async request: the same, but each of the ten factories is async and awaits its needs',
    ...requestRow({ isAsync: true }),
  },
  classes: {
    title: "The request with `construct`, beside the peers' class registration",
    ...requestRow({ byClass: true }),
  },
  namespaced: {
    title: 'The request in three namespaces (the peers stay flat)',
    peersOf: 'request',
    ...requestRow({ namespaced: true }),
  },
  unrelated: {
    title: 'The request, and a registration in an unrelated container',
    ...requestRow({ unrelated: true }),
  },
  singleton: {
    title: 'Warm singleton, rotating over 100 names',
    services: hundred,
    body: (library) => `${library.wire(hundred, {})}
      const keys = ${listOfKeys(library, hundred)}
      const run = (index) => ${library.get('app', 'keys[index % 100]', hundred[0])}
      return { run, check: (result, index) => result.constructor.name === 'S' + (index % 100) && result === run(index) }`,
  },
  prototype: {
    title: 'Prototype with no dependencies',
    ...prototypeRow([service('leaf', 'prototype')], 'leaf', ''),
  },
  tree: {
    title: 'Tree of ten prototypes',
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
  scope: { title: 'Scope with a value and three scoped services, disposed', ...scopeRow() },
  cold: { title: 'Register and resolve 1,000 services, for each', ...coldRow(1000) },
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
        ${library.close(perScope)}
        return all
      }`
  },
}
