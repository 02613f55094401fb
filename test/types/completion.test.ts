// Every parameter and key that takes a name, with the cursor in an empty string and in a begun one.
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { writeProject } from '../../bench/types/compilers.js'
import { CURSOR, openEditor } from '../../bench/types/editors.js'
import { MAIN_COMPILERS } from '../support/projects.js'

const source = `import { construct, type Container, createRegistry, type Module, type Namespace, type Optional, optional } from '../../../dist/index.js'
class Db { end() {} query(sql: string) {} }
class Orders { constructor(db: Db, name: string) {} }
const fresh = createRegistry<{ url: string; db: Db; ns: Namespace<{ host: string }> }>()
const app = fresh.define({ url: () => '', db: () => new Db() }).namespace('ns', (ns) => ns.registerValue('host', ''))
  .declareScope<{ user: string }>().register('tx', () => new Db(), { model: 'scoped' }).declare<'later'>()
declare const needy: Container<{ db: Db; cache: Optional<Db> }>;
`
const BUILT_IN = 'logFor loggingInterceptor'
const REPLACEABLE = `url db ns.host tx later ${BUILT_IN}`

const strings: [line: string, expected: string][] = [
  [`fresh.register('|')`, 'url db'],
  [`fresh.register('|', () => 1)`, 'url db'],
  [`fresh.registerValue('|')`, 'url db'],
  [`fresh.registerAsync('|')`, 'url db'],
  [`fresh.define((b) => b.register('|'))`, 'url db'],
  [`fresh.namespace('|')`, 'ns'],
  [`fresh.namespaceDefine('|')`, 'ns'],
  [`fresh.namespace('ns', (ns) => ns.registerValue('|'))`, 'host'],
  [`const m: Module<{ provides: { mail: string } }> = (given) => given.register('|')`, 'mail'],
  [`app.register('|')`, REPLACEABLE],
  [`app.fork().registerValue('|')`, REPLACEABLE],
  [`app.namespace('|')`, 'ns later'],
  [`app.get('|')`, `url db ns ${BUILT_IN}`],
  [`app.createScope({ user: '' }).get('|')`, `url db ns user tx ${BUILT_IN}`],
  [`app.findDefinition('|')`, `url db ns ns.host user tx ${BUILT_IN}`],
  [`app.knowsKey('|')`, `url db ns ns.host user tx ${BUILT_IN}`],
  [`app.hasKey('|')`, `url db ns tx ${BUILT_IN}`],
  [`app.respondsTo('|')`, `url db ns tx ${BUILT_IN}`],
  [`app.pipeline('|')`, `url db ns tx ${BUILT_IN}`],
  [`app.intercept('|')`, `url db ns tx ${BUILT_IN}`],
  [`needy.register('x', (c) => optional(c).get('|'))`, 'db cache'],
  [`app.register('x', (c) => c.db, { dispose: '|' })`, 'end'],
  [`app.registerValue('x', new Db(), { stop: '|' })`, 'end'],
  [`app.register('x', (c) => c.db, { model: 'scoped_initialize', initMethod: '|' })`, 'end'],
  [`createRegistry().registerAsync('db', () => 1).registerAsync('x', () => 1, { after: ['|'] })`, 'db'],
  [`app.register('x', construct(Orders, '|'))`, 'db'],
  [`app.register('x', construct(Orders, 'db', '|'))`, 'url ns.host'],
  [`app.register('x', construct(Orders, 'db', '|'), { model: 'scoped' })`, 'url ns.host user'],
  [`app.registerAsync('x', construct(Orders, '|'))`, 'db'],
  [`app.define({ x: construct(Orders, 'db', '|') })`, 'url ns.host'],
  [`app.define((b) => b.later(construct(Orders, 'db', '|')))`, 'url ns.host'],
]

/** In each of these, the text so far is a mistake that has a sentence. */
const mistakes = [
  `app.register('ns|', () => 1)`,
  `app.register('user|', () => 1)`,
  `app.register('ns.|', () => 1)`,
  `app.registerValue('no.|', 1)`,
  `app.namespace('db|')`,
  `app.get('tx|')`,
  `needy.get('cache|')`,
  `app.define((b) => void b.later(() => 1)).get('x|')`,
  `app.intercept('url|')`,
  `app.intercept('ns|')`,
  `fresh.pipeline('db|')`,
  `app.require('|')`,
  `app.define('|')`,
  `app.register('x', (c) => c.db, { dispose: 'query|' })`,
  `app.register('x', (c) => c.db, { initMethod: '|' })`,
  `app.register('x', (c) => c.db, { replace: '|' })`,
  `app.register('x', (c) => c.db, { owned: '|' })`,
  `app.register('x', (c) => c.db, { key: '|' })`,
  `app.register('x', (c) => c.db, { after: ['|'] })`,
  `app.register('x', (c) => c.db, { after: '|' })`,
  `app.register('x', (c) => c.db, { model: 'prototype', stop: 'end|' })`,
  `createRegistry().registerAsync('x', () => 1, { after: ['|'] })`,
  `app.register('x', construct(Orders, 'url|'))`,
  `app.register('x', construct(Orders, 'tx|'))`,
  `createRegistry().register('x', construct(Orders, '|'))`,
]

const keys: [line: string, expected: string][] = [
  [`fresh.define({ url: () => '', | })`, `db ns ${BUILT_IN}`],
  [`fresh.define({ db: (c) => new Db(), | })`, `url ns ${BUILT_IN}`],
  [`app.define({ url: () => '', | })`, `db ns tx user later ${BUILT_IN}`],
  [`app.createScope({ user: '', | })`, 'url db ns.host tx loggingInterceptor'],
]

describe.each(MAIN_COMPILERS)('completion on TypeScript %s', (version) => {
  let editor: Awaited<ReturnType<typeof openEditor>>
  beforeAll(async () => void (editor = await openEditor(version, writeProject(`completion-${version}`, source))))
  afterAll(() => editor.close())

  const offeredIn = (line: string): Promise<string[]> => editor.complete(source + line.replace('|', CURSOR))
  const sorted = (names: string) => names.split(' ').toSorted()

  it.each(strings)('offers the names in %s', async (line, expected) => {
    expect((await offeredIn(line)).toSorted()).toEqual(sorted(expected))
    // Where a new name is allowed, the compiler offers the text so far as well.
    const begun = await offeredIn(line.replace('|', 'd|'))
    expect(begun.filter((name) => name !== 'd').toSorted()).toEqual(sorted(expected))
  })

  it.each(mistakes)('offers no sentence in %s', async (line) => {
    expect((await offeredIn(line)).filter((name) => name.includes(' '))).toEqual([])
  })

  it.each(keys)('offers the keys in %s', async (line, expected) => {
    const labels = await offeredIn(line)
    expect(labels.map((label) => label.replaceAll(/['"?]/g, '')).toSorted()).toEqual(sorted(expected))
  })
})
