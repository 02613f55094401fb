// How each library is written, in its fastest documented form. Every function here returns source code, so that
// each service has its own class and factory, as in an application.
import { classOf, construct, quoted } from '../graphs.js'

const key = (name) => `'${name}'`
const transient = ({ lifetime }) => lifetime === 'prototype'
const unscoped = (services) => services.filter(({ lifetime }) => lifetime !== 'scoped')
const each = (services, write) => services.map(write).join('\n')

const ditoxBinding = (holder) => (service) =>
  `${holder}.bindFactory(t_${service.name}, (c) => ${construct(service, (need) => `c.resolve(t_${need})`)}${
    transient(service) ? `, { scope: 'transient' }` : ''
  })`

const typedInjectProvider = (holder) => (service) =>
  `${holder} = ${holder}.provideFactory('${service.name}', make_${service.name}${transient(service) ? ', Scope.Transient' : ''})`

const inversifyBinding = (holder) => (service) =>
  `${holder}.bind('${service.name}').toResolvedValue((${service.needs.join(', ')}) => ${construct(service, String)}, [${quoted(service.needs)}]).${
    transient(service) ? 'inTransientScope' : 'inSingletonScope'
  }()`

export const libraries = {
  'typed-needle': {
    head: () => `import { createRegistry } from '../../dist/index.js'`,
    wire: (services) => `const app = createRegistry()
      ${each(services, (service) => {
        const options = service.lifetime === 'singleton' ? '' : `, { model: '${service.lifetime}' }`
        return `app.register('${service.name}', (c) => ${construct(service, (need) => `c.${need}`)}${options})`
      })}`,
    key,
    get: (holder, name) => `${holder}.get(${name})`,
    open: () => 'const scope = app.createScope({ user })',
    close: 'await scope.dispose()',
  },

  InferDI: {
    head: () => `import { Container } from '@inferdi/inferdi'`,
    wire: (services) => `const app = new Container({ strict: false })
      ${each(services, (service) => {
        const kind = transient(service) ? 'transient' : service.lifetime
        return `app.registerFactory('${service.name}', (c) => ${construct(service, (need) => `c.get('${need}')`)}, '${kind}')`
      })}`,
    key,
    get: (holder, name) => `${holder}.get(${name})`,
    open: () => `const scope = app.createScope().registerValue('user', user)`,
    close: 'await scope.dispose()',
  },

  ditox: {
    head: (services) => `import { createContainer, token } from 'ditox'
      ${each([...services, { name: 'user' }], ({ name }) => `const t_${name} = token('${name}')`)}`,
    wire: (services) => `const app = createContainer()\n${each(unscoped(services), ditoxBinding('app'))}`,
    key: (name) => `t_${name}`,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: (scoped) => `const scope = createContainer(app)
      scope.bindValue(t_user, user)
      ${each(scoped, ditoxBinding('scope'))}`,
    close: 'await scope.removeAll()',
  },

  'typed-inject': {
    head: (services) => `import { createInjector, Scope } from 'typed-inject'
      ${each(services, (service) => `const make_${service.name} = (${service.needs.join(', ')}) => ${construct(service, String)}; make_${service.name}.inject = [${quoted(service.needs)}]`)}`,
    wire: (services) => `let app = createInjector()\n${each(unscoped(services), typedInjectProvider('app'))}`,
    key,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: (scoped) => `const first = app.provideValue('user', user)
      let scope = first
      ${each(scoped, typedInjectProvider('scope'))}`,
    close: 'await first.dispose()',
  },

  awilix: {
    head: () => `import { asFunction, asValue, createContainer } from 'awilix'`,
    // CLASSIC injection resolves faster, and PROXY registers faster.
    wire: (services, { cold }) => `const app = createContainer({ injectionMode: '${cold ? 'PROXY' : 'CLASSIC'}' })
      ${each(services, (service) => {
        const factory = cold
          ? `(c) => ${construct(service, (need) => `c.${need}`)}`
          : `(${service.needs.join(', ')}) => ${construct(service, String)}`
        return `app.register('${service.name}', asFunction(${factory}).${transient(service) ? 'transient' : service.lifetime}())`
      })}`,
    key,
    get: (holder, name) => `${holder}.resolve(${name})`,
    open: () => `const scope = app.createScope().register('user', asValue(user))`,
    close: 'await scope.dispose()',
  },

  inversify: {
    head: () => `import { Container } from 'inversify'`,
    // Generated code resolves faster, but costs more than it saves when a container is used once.
    wire: (services, { cold }) =>
      `const app = new Container({ jitless: ${!!cold} })\n${each(unscoped(services), inversifyBinding('app'))}`,
    key,
    get: (holder, name) => `${holder}.get(${name})`,
    open: (scoped) => `const scope = new Container({ parent: app })
      scope.bind('user').toConstantValue(user)
      ${each(scoped, inversifyBinding('scope'))}`,
    close: 'await scope.unbindAll()',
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
      return each(scoped, (service) => `const scoped_${service.name} = ${construct(service, read)}`)
    },
    close: 'await undefined',
  },
}

export const declareClass = ({ name, needs }) =>
  `class ${classOf(name)} { constructor(${needs.join(', ')}) { ${needs.map((need) => `this.${need} = ${need};`).join(' ')} } }`
