// Generates applications of distinct classes for the compiler to check.
import { chunks, classOf, construct, layered, quoted } from '../graphs.js'

const parameters = ({ needs }) => needs.map((need) => `readonly ${need}: ${classOf(need)}`).join(', ')

const declareClasses = (services, statics = () => '') =>
  services
    .map(
      (service) =>
        `export class ${classOf(service.name)} { ${statics(service)} readonly is_${service.name} = true; constructor(${parameters(service)}) {} }`,
    )
    .join('\n')

const mapOf = (names) => `{ ${names.map((name) => `${name}: ${classOf(name)}`).join('; ')} }`

const ourFactory = (service) => `(c) => ${construct(service, (need) => `c.${need}`)}`

const ourConstruct = ({ name, needs }) =>
  `construct(${[classOf(name), ...needs.map((need) => `'${need}'`)].join(', ')})`

export const dialects = {
  'typed-needle': {
    head: `import { type Container, createRegistry } from '../../../dist/index.js'`,
    root: 'createRegistry()',
    add: (service) => `.register('${service.name}', ${ourFactory(service)})`,
    module: (name, needs, chain) => `export function ${name}(c: Container<${mapOf(needs)}>) {\n  return c${chain}\n}`,
    compose: (names) => `createRegistry()${names.map((name) => `\n  .require(${name})`).join('')}`,
  },
  rsdi: {
    head: `import { DIContainer } from 'rsdi'`,
    root: 'new DIContainer()',
    add: (service) => `.add('${service.name}', ${ourFactory(service)})`,
    module: (name, needs, chain) => `export const ${name} = new DIContainer<${mapOf(needs)}>()${chain}`,
    compose: (names) => `DIContainer.compose(${names.join(', ')})`,
  },
  snap: {
    head: `import { Container } from '@snap/ts-inject'`,
    root: 'new Container({})',
    statics: ({ needs }) => `static dependencies = [${quoted(needs)}] as const;`,
    add: ({ name }) => `.providesClass('${name}', ${classOf(name)})`,
  },
  InferDI: {
    head: `import { Container } from '@inferdi/inferdi'`,
    root: 'new Container()',
    add: (service) => `.registerFactory('${service.name}', (c) => ${construct(service, (need) => `c.get('${need}')`)})`,
  },
  'typed-inject': {
    head: `import { createInjector } from 'typed-inject'`,
    root: 'createInjector()',
    statics: ({ needs }) => `static inject = [${quoted(needs)}] as const;`,
    add: ({ name }) => `.provideClass('${name}', ${classOf(name)})`,
    get: 'resolve',
  },
}

/** Our dialect, with `construct` for each factory. */
export const byClass = {
  ...dialects['typed-needle'],
  head: `import { construct, createRegistry } from '../../../dist/index.js'`,
  add: (service) => `.register('${service.name}', ${ourConstruct(service)})`,
}

/** Exact types for the first, middle and last service, so that a decay to `any` is an error. */
export function assertions(services, get = 'get') {
  const names = [services[0], services[services.length >> 1], services.at(-1)].map(({ name }) => name)
  return [
    'type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false',
    ...names.map((name) => `const got_${name} = app.${get}('${name}')`),
    ...names.map((name) => `export const exact_${name}: Same<typeof got_${name}, ${classOf(name)}> = true`),
  ]
}

const chainOf = (services, add) => services.map((service) => `\n  ${add(service)}`).join('')

function application(dialect, services, body) {
  return [dialect.head, declareClasses(services, dialect.statics), ...body, ...assertions(services, dialect.get)].join(
    '\n',
  )
}

export function inStatements(dialect, count, size = 50) {
  const services = layered(count)
  const statements = chunks(services, size).map(
    (chunk, index) =>
      `const part${index} = ${index === 0 ? dialect.root : `part${index - 1}`}${chainOf(chunk, dialect.add)}`,
  )
  return application(dialect, services, [...statements, `export const app = part${statements.length - 1}`])
}

export function inModules(dialect, count) {
  if (!dialect.module) return undefined
  const services = layered(count)
  const modules = chunks(services, 50).map((chunk, index) => {
    const own = new Set(chunk.map(({ name }) => name))
    const needs = [...new Set(chunk.flatMap((service) => service.needs))].filter((need) => !own.has(need))
    return dialect.module(`module${index}`, needs, chainOf(chunk, dialect.add))
  })
  const root = dialect.compose(modules.map((_, index) => `module${index}`))
  return application(dialect, services, [...modules, `export const app = ${root}`])
}

/** One `b.name(...)` chain, with the names or an interface declared. */
export function inBuilderChain(count, declared, dialect = dialects['typed-needle']) {
  const services = layered(count)
  const names = services.map(({ name }) => name)
  const declaration =
    declared === 'names'
      ? `type Declared = ${quoted(names).replaceAll(',', ' |')}`
      : `interface Declared ${mapOf(names)}`
  const chain = chainOf(services, (service) => `.${service.name}(${ourFactory(service)})`)
  const body = [declaration, `export const app = createRegistry<Declared>().define((b) => b${chain})`]
  return application(dialect, services, body)
}

/**
 * One `define({ ... })` for each statement. Without an interface the entries of a table cannot see each other, so a
 * service uses earlier tables only. `lastFactory` stands in for the factory of the last service.
 */
export function inTables(count, { declared, size = 50, lastFactory = '', isByClass = false }) {
  const services = layered(count, 's', declared ? 1 : size)
  const entry = (service) =>
    `\n  ${service.name}: ${(service === services.at(-1) && lastFactory) || (isByClass ? ourConstruct : ourFactory)(service)},`
  const root = declared ? 'createRegistry<Declared>()' : 'createRegistry()'
  const statements = chunks(services, size).map(
    (chunk, index) =>
      `const part${index} = ${index === 0 ? root : `part${index - 1}`}.define({${chunk.map(entry).join('')}\n})`,
  )
  return application(isByClass ? byClass : dialects['typed-needle'], services, [
    declared ? `interface Declared ${mapOf(services.map(({ name }) => name))}` : '',
    ...statements,
    `export const app = part${statements.length - 1}`,
  ])
}
