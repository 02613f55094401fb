// Rows that compare typed-needle with itself.
import { layered } from '../graphs.js'
import { coldRow, scopeRow } from './rows.js'

const services = layered(3)

const lookupRow = (title, expression, check = 'result instanceof S2') => ({
  title,
  services,
  body: (library) => `${library.wire(services, {})}
    class Adder { add(left, right) { return left + right } }
    app.namespace('a', (a) => a.namespace('b', (b) => b.namespace('c', (c) => c.register('deep', (c) => c.s2))))
    app.register('direct', () => new Adder()).register('watched', () => new Adder())
    app.intercept('watched').doing((call, next) => next())
    const { direct, watched } = app
    return { run: (index) => ${expression}, check: (result, index) => ${check} }`,
})

/** As much live data as one container ten times the size, so that the collector has the same work. */
const tenTimes = (row) => ({
  ...row,
  unit: row.unit * 10,
  body: (library) => `const { run, check } = (() => { ${row.body(library)} })()
    return { run: () => Array.from({ length: 10 }, run), check: (results) => results.every(check) }`,
})

/** As an application starts: V8 has yet to compile the factories and classes. */
const once = (row) => ({ ...row, body: (library) => `return { ...(() => { ${row.body(library)} })(), once: true }` })

export const ownRows = {
  get: lookupRow("`get('name')`", "app.get('s2')"),
  property: lookupRow('`app.name`', 'app.s2'),
  path: lookupRow("`get('a.b.c.name')`", "app.get('a.b.c.deep')"),
  properties: lookupRow('`app.a.b.c.name`', 'app.a.b.c.deep'),
  direct: lookupRow('A direct method call', 'direct.add(index, 1)', 'result === index + 1'),
  intercepted: lookupRow('The call, with one interceptor', 'watched.add(index, 1)', 'result === index + 1'),
  cold1k: { title: 'Register and resolve, for each: one container of 1,000', ...coldRow(1000) },
  cold10x1k: { title: 'The same: ten of 1,000, kept together', ...tenTimes(coldRow(1000)) },
  cold10k: { title: 'The same: one of 10,000', ...coldRow(10_000) },
  first1k: { title: 'The same, the first time in a process: 1,000', ...once(coldRow(1000)) },
  first10k: { title: 'The same, the first time in a process: 10,000', ...once(coldRow(10_000)) },
  scope1k: { title: 'The scope row, beside 1,000 services', ...scopeRow(1000) },
  scope10k: { title: 'The scope row, beside 10,000 services', ...scopeRow(10_000) },
}

const { services: scopeServices } = scopeRow()

/** Here the worker weighs what `run` returns, and does not time it. */
export const memoryRows = {
  bytes1k: { title: 'A built service, of 1,000', ...coldRow(1000), copies: 50 },
  bytes10k: { title: 'A built service, of 10,000', ...coldRow(10_000), copies: 5 },
  bytesScope: {
    title: 'An open scope with a value and three services',
    services: scopeServices,
    copies: 20_000,
    body: (library) => `${library.wire(scopeServices, {})}
      const run = (user) => { ${library.open()}; scope.get('handler'); return scope }
      return { run, check: (scope, user) => scope.get('handler').session.user === user }`,
  },
}
