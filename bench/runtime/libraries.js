// How each library is written, in its fastest documented form. Every function here returns source code, so that
// each service has its own class and factory, as in an application. A service with `closes` has an async disposer,
// which `close` must await. One with `isAsync` has an async factory, which awaits the needs in its `awaits`, and one with
// `byClass` is registered by its class and the names of its needs. `other` makes an unrelated container, and `registerOther` replaces its service `job`.
import { classOf, construct, quoted } from '../graphs.js'

const DISPOSER = '(instance) => instance[Symbol.asyncDispose]()'

const key = (name) => `'${name}'`
const transient = ({ lifetime }) => lifetime === 'prototype'
const unscoped = (services) => services.filter(({ lifetime }) => lifetime !== 'scoped')
const closing = (services) => services.filter(({ closes }) => closes)
const each = (services, write) => services.map(write).join('\n')

/** A factory's source, given its parameters and how to read a dependency. */
function factory(service, parameters, read) {
  const readSettled = (need) => (service.awaits?.includes(need) ? `await ${read(need)}` : read(need))
  return `${service.isAsync ? 'async ' : ''}(${parameters}) => ${construct(service, readSettled)}`
}

const positional = (service) => factory(service, service.needs.join(', '), String)

/** For a library that hands its disposer whatever the factory returned. */
const disposerOf = ({ isAsync }) => (isAsync ? 'async (promise) => (await promise)[Symbol.asyncDispose]()' : DISPOSER)

function ourRegistrations(services) {
  const homes = new Map(services.map(({ name, namespace }) => [name, namespace]))
  const register = (service) => {
    const home = (need) => (homes.get(need) && homes.get(need) !== service.namespace ? `${homes.get(need)}.` : '')
    const options = service.lifetime === 'singleton' ? '' : `, { model: '${service.lifetime}' }`
    const maker = service.byClass
      ? `construct(${classOf(service.name)}, ${quoted(service.needs)})`
      : factory(service, 'c', (need) => `c.${home(need)}${need}`)
    return `.register('${service.name}', ${maker}${options})`
  }
  return each([...new Set(homes.values())], (namespace) => {
    const members = services.filter((service) => service.namespace === namespace)
    return namespace
      ? `app.namespace('${namespace}', (ns) => ns${each(members, register)})`
      : each(members, (service) => `app${register(service)}`)
  })
}

// ditox does not await `onRemoved`, so the request keeps the promise.
const ditoxBinding = (holder) => (service) => {
  const maker = service.byClass
    ? `injectableClass(${classOf(service.name)}, ${service.needs.map((need) => `t_${need}`).join(', ')})`
    : factory(service, 'c', (need) => `c.resolve(t_${need})`)
  return `${holder}.bindFactory(t_${service.name}, ${maker}${transient(service) ? `, { scope: 'transient' }` : ''}${
    service.closes ? `, { onRemoved: (instance) => { closing = (${disposerOf(service)})(instance) } }` : ''
  })`
}

function typedInjectHead(service) {
  const { name, needs, byClass, closes, isAsync } = service
  if (byClass) return `${classOf(name)}.inject = [${quoted(needs)}]`
  // typed-inject looks for `dispose` on whatever the factory returned.
  const maker =
    closes && isAsync
      ? `(...needs) => { const made = (${positional(service)})(...needs); made.dispose = async () => (await made).dispose(); return made }`
      : positional(service)
  return `const make_${name} = ${maker}; make_${name}.inject = [${quoted(needs)}]`
}

const typedInjectProvider = (holder) => (service) =>
  service.byClass
    ? `${holder} = ${holder}.provideClass('${service.name}', ${classOf(service.name)})`
    : `${holder} = ${holder}.provideFactory('${service.name}', make_${service.name}${transient(service) ? ', Scope.Transient' : ''})`

const inversifyDecorators = ({ name, needs }) =>
  `decorate(injectable(), ${classOf(name)}); ${needs.map((need, index) => `decorate(inject('${need}'), ${classOf(name)}, ${index})`).join('; ')}`

// inversify awaits a factory's needs itself.
const inversifyBinding = (holder) => (service) => {
  const target = service.byClass
    ? `to(${classOf(service.name)})`
    : `toResolvedValue(${positional({ ...service, awaits: [] })}, [${quoted(service.needs)}])`
  return `${holder}.bind('${service.name}').${target}.${
    transient(service) ? 'inTransientScope' : 'inSingletonScope'
  }()${service.closes ? `.onDeactivation(${DISPOSER})` : ''}`
}

export const libraries = {
  'typed-needle': {
    head: () => `import { construct, createRegistry } from '../../dist/index.js'`,
    wire: (services) => `const app = createRegistry()\n${ourRegistrations(services)}`,
    key,
    get: (holder, name) => `${holder}.get(${name})`,
    open: () => 'const scope = app.createScope({ user })',
    close: () => 'await scope.dispose()',
    other: 'const other = createRegistry()',
    registerOther: `other.register('job', () => user)`,
  },

  InferDI: {
    head: () => `import { Container } from '@inferdi/inferdi'`,
    wire: (services) => `const app = new Container({ strict: false })
      ${each(services, (service) => {
        const kind = transient(service) ? 'transient' : service.lifetime
        return service.byClass
          ? `app.registerClass('${service.name}', ${classOf(service.name)}, [${quoted(service.needs)}], '${kind}')`
          : `app.registerFactory('${service.name}', ${factory(service, 'c', (need) => `c.get('${need}')`)}, '${kind}')`
      })}`,
    key,
    get: (holder, name) => `${holder}.get(${name})`,
    open: () => `const scope = app.createScope().registerValue('user', user)`,
    close: () => 'await scope.dispose()',
    other: 'const other = new Container({ strict: false })',
    registerOther: `other.registerFactory('job', () => user)`,
  },

  ditox: {
    head: (services) => `import { createContainer, injectableClass, token } from 'ditox'
      ${each([...services, { name: 'user' }], ({ name }) => `const t_${name} = token('${name}')`)}`,
    wire: (services) => `const app = createContainer()\n${each(unscoped(services), ditoxBinding('app'))}`,
    key: (name) => `t_${name}`,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: (scoped) => `let closing
      const scope = createContainer(app)
      scope.bindValue(t_user, user)
      ${each(scoped, ditoxBinding('scope'))}`,
    close: () => 'scope.removeAll(); await closing',
    other: `const other = createContainer(), t_job = token('job')`,
    registerOther: 'other.bindFactory(t_job, () => user)',
  },

  'typed-inject': {
    head: (services) => `import { createInjector, Scope } from 'typed-inject'
      ${each(services, typedInjectHead)}`,
    wire: (services) => `let app = createInjector()\n${each(unscoped(services), typedInjectProvider('app'))}`,
    key,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: (scoped) => `const first = app.provideValue('user', user)
      let scope = first
      ${each(scoped, typedInjectProvider('scope'))}`,
    close: () => 'await first.dispose()',
    disposeMethod: 'dispose',
    // An injector never changes, and keeps those that are made from it. A new root is cheaper than disposing them.
    other: 'let other',
    registerOther: `other = createInjector().provideFactory('job', () => user)`,
  },

  awilix: {
    head: () => `import { asClass, asFunction, asValue, createContainer } from 'awilix'`,
    // CLASSIC injection resolves faster, and PROXY registers faster.
    wire: (services, { cold }) => `const app = createContainer({ injectionMode: '${cold ? 'PROXY' : 'CLASSIC'}' })
      ${each(services, (service) => {
        const maker = cold ? factory(service, 'c', (need) => `c.${need}`) : positional(service)
        const resolver = service.byClass ? `asClass(${classOf(service.name)})` : `asFunction(${maker})`
        return `app.register('${service.name}', ${resolver}.${transient(service) ? 'transient' : service.lifetime}()${service.closes ? `.disposer(${disposerOf(service)})` : ''})`
      })}`,
    key,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: () => `const scope = app.createScope().register('user', asValue(user))`,
    close: () => 'await scope.dispose()',
    other: 'const other = createContainer()',
    registerOther: `other.register('job', asFunction(() => user))`,
  },

  inversify: {
    head: (services) => `import { Container, decorate, inject, injectable } from 'inversify'
      ${each(
        services.filter(({ byClass }) => byClass),
        inversifyDecorators,
      )}`,
    // Generated code resolves faster, but costs more than it saves when a container is used once.
    wire: (services, { cold }) =>
      `const app = new Container({ jitless: ${!!cold} })\n${each(unscoped(services), inversifyBinding('app'))}`,
    key,
    get: (holder, name, service) => `${holder}.${service.isAsync ? 'getAsync' : 'get'}(${name})`,
    open: (scoped) => `const scope = new Container({ parent: app })
      scope.bind('user').toConstantValue(user)
      ${each(scoped, inversifyBinding('scope'))}`,
    close: (scoped) => `await scope.${closing(scoped).length > 0 ? 'unbindAllAsync' : 'unbindAll'}()`,
    other: 'const other = new Container({ jitless: true })',
    registerOther: `other.rebind('job').toDynamicValue(() => user)`,
  },

  'by hand': {
    head: () => '',
    wire: (services) => {
      const byName = new Map(services.map((service) => [service.name, service]))
      const read = (need) => (transient(byName.get(need)) ? `make_${need}()` : need)
      const wired = unscoped(services)
      return `${each(wired, (service) =>
        transient(service)
          ? `const make_${service.name} = () => ${construct(service, read)}`
          : `const ${service.name} = ${construct(service, read)}`,
      )}
      const app = [${wired.map((service) => (transient(service) ? `make_${service.name}` : service.name)).join(', ')}]`
    },
    key: (name, services) => String(unscoped(services).findIndex((service) => service.name === name)),
    get: (holder, name, service) => {
      if (holder === 'scope') return `scoped_${service.name}`
      return transient(service) ? `app[${name}]()` : `app[${name}]`
    },
    open: (scoped) => {
      const read = (need) => (scoped.some(({ name }) => name === need) ? `scoped_${need}` : need)
      return each(scoped, (service) => {
        const made = construct(service, read)
        return `const scoped_${service.name} = ${service.isAsync ? `await (async () => ${made})()` : made}`
      })
    },
    close: (scoped) =>
      each(closing(scoped), ({ name }) => `await scoped_${name}[Symbol.asyncDispose]()`) || 'await undefined',
    other: 'const other = {}',
    registerOther: 'other.job = () => user',
  },
}

/** A disposer waits for `connection.answer`, and then counts the call. */
export function declareClass({ name, needs, closes }, { disposeMethod = '[Symbol.asyncDispose]' }) {
  const disposer = closes ? `closed = 0; async ${disposeMethod}() { await connection.answer; this.closed++ }` : ''
  return `class ${classOf(name)} { constructor(${needs.join(', ')}) { ${needs.map((need) => `this.${need} = ${need};`).join(' ')} } ${disposer} }`
}
