import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { writeProject } from '../../bench/types/compilers.js'
import { CURSOR, openEditor } from '../../bench/types/editors.js'
import { MAIN_COMPILERS } from '../support/projects.js'

const source = `import { createRegistry } from '../../../dist/index.js'
class Adder { add(left: number, right: number) { return left + right } }
class Calculator { run() {} }
const registry = createRegistry<'calc' | 'later'>()
  .registerValue('namespaceImplFactory', (parent) => parent)
  .namespace('operations', (ns) => ns.register('add', () => new Adder()))
  .define((b) => b.calc(() => new Calculator()))
  .declareScope<{ userId: string }>()
  .register('audit', (c) => [c.userId], { model: 'scoped' })
`
const words = (text: string) => text.trim().split(/\s+/)
const services = words('calc operations logFor loggingInterceptor')
const scoped = words('audit userId')
const defining = words(`register registerValue registerAsync namespace namespaceDefine require use useOnly intercept
  pipeline declare declareScope`)
const members = words(`get define builder defaults findDefinition keys hasKey knowsKey respondsTo name parent root
  descendedFrom fullname createScope start dispose fork`)
const models = words('singleton multiton scoped prototype').flatMap((lifetime) =>
  ['', '_deferred', '_initialize', '_deferred_initialize'].map((suffix) => lifetime + suffix),
)

// Each list is exact, so no hook, helper or internal member can show.
const completions: [string, string[]][] = [
  [`registry.get('|')`, services],
  [`registry.|`, [...services, ...defining, ...members]],
  [`registry.operations.|`, ['add', ...services, ...defining, ...members]],
  [`registry.register('x', (c) => c.|)`, [...services, 'get', 'knowsKey']],
  [`registry.register('x', (c) => c.get('|'))`, services],
  [`registry.register('x', (c) => c.|, { model: 'scoped' })`, [...services, ...scoped, 'get', 'knowsKey']],
  [`registry.define((b) => b.later((c) => c.operations.|))`, ['add', ...services, 'get', 'knowsKey']],
  [`registry.define((b) => b.|)`, [...services, ...scoped, ...defining, 'later', 'container']],
  [`registry.createScope({ userId: '' }).|`, [...services, ...scoped, 'get', 'knowsKey', 'createScope', 'dispose']],
  [`registry.intercept('|')`, [...services, 'audit']],
  [`registry.intercept('operations.add').withOptions({ exclude: ['|'] })`, ['add']],
  [`registry.register('x', (c) => c.calc, { model: '|' })`, models],
  [`registry.define((b) => b.later(() => ({}), { model: '|' }))`, models],
]

describe.each(MAIN_COMPILERS)('the editor on TypeScript %s', (version) => {
  let editor: Awaited<ReturnType<typeof openEditor>>
  const at = (line: string) => source + line.replace('|', CURSOR)
  beforeAll(async () => void (editor = await openEditor(version, writeProject(`editor-${version}`, source))))
  afterAll(() => editor.close())

  it.each(completions)('completes %s', async (line, expected) => {
    expect((await editor.complete(at(line))).toSorted()).toEqual(expected.toSorted())
  })

  it("completes a dotted path with the namespace's own members", async () => {
    const offered: string[] = await editor.complete(at(`registry.get('operations.|')`))
    expect(offered.filter((name) => name.includes('.')).toSorted()).toEqual(['operations.add'])
  })

  it.each([
    [`registry.regis|ter('x', () => 1)`, /^\W*(typescript\s+)?\(\w+\) register[^{]*name: "x"/],
    [`registry.ge|t('calc')`, /^[^{]*name: "calc"\)(:| =>) Calculator/],
    [`type Req|uest = import('../../../dist/index.js').ScopeOf<typeof registry>`, /^[^&]*readonly calc: Calculator/],
  ])('shows what matters first on hover of %s', async (line, expected) => {
    expect(await editor.hover(at(line))).toMatch(expected)
  })

  it.each([
    ['regis|try', 240, 'calc: Calculator'],
    [`const sco|pe = registry.createScope({ userId: '' })`, 240, 'audit: string[]'],
    [`registry.register('x', (|c) => 1)`, 240, 'calc: Calculator'],
    [`registry.register('x', (|c) => 1, { model: 'scoped' })`, 240, 'userId: string'],
    [`registry.regis|ter('x', (c) => 1)`, 550, 'calc: Calculator'],
    [`registry.createSc|ope({ userId: '' })`, 450, 'userId: string'],
  ])('shows the services and no helper type on hover of %s', async (line, most, service) => {
    const small = `import { createRegistry } from '../../../dist/index.js'
      class Calculator { run() {} }
      const registry = createRegistry().register('calc', () => new Calculator())
        .declareScope<{ userId: string }>().register('audit', (c) => [c.userId], { model: 'scoped' })
      ${line.replace('|', CURSOR)}`
    const [signature = ''] = (await editor.hover(small)).replaceAll(/\s+/g, ' ').split(/Adds a service|Opens a scope/)
    expect(signature).toContain(service)
    expect(signature).not.toMatch(/State<|InScope<|For</)
    expect(signature.length).toBeLessThan(most)
  })

  it('names the scope in an error about a container whose type came through Awaited', async () => {
    const errors = await editor.errors(
      `${source}declare const app: Awaited<ReturnType<typeof registry.start>>; app.audit`,
    )
    expect(JSON.stringify(errors)).toContain('scoped services are hidden outside a scope')
  })

  it.each([
    [`registry.define({ x: (c) => c.| })`, [...services, 'get', 'knowsKey']],
    [`registry.define({ x: (c) => c.| }, { model: 'scoped' })`, [...services, ...scoped, 'get', 'knowsKey']],
    [`registry.registerAsync('db', () => 1).registerAsync('x', () => 1, { after: ['|'] })`, ['db']],
  ])('completes %s', async (line, expected) => {
    expect((await editor.complete(at(line))).toSorted()).toEqual(expected.toSorted())
  })

  it('shows the names and types of ten services on hover', async () => {
    const names = words('config database cache mailer users orders invoices payments reports server')
    const classOf = (name: string) => name[0]!.toUpperCase() + name.slice(1)
    const hover: string = await editor.hover(
      at(`${names.map((name) => `class ${classOf(name)} { is = '${name}' }`).join('\n')}
        const te|n = createRegistry()${names.map((name) => `.register('${name}', () => new ${classOf(name)}())`).join('')}`),
    )
    const [, map = ''] = /const ten: Container<\{([^{}]*)\}, \{\},/.exec(hover) ?? []
    expect(map.trim().split(/;\s*/).filter(Boolean).toSorted()).toEqual(
      names.map((name) => `${name}: ${classOf(name)}`).toSorted(),
    )
  })
})
