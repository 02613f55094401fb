import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { assertions, dialects, inStatements } from '../../bench/types/applications.js'
import { layered } from '../../bench/graphs.js'
import { CLEAN, COMPILERS, ROOT, scratch, tsc } from '../support/projects.js'

describe.each(COMPILERS)('TypeScript %s', (version) => {
  it.each([
    ['nodenext', 'nodenext'],
    ['bundler', 'esnext'],
  ])('passes the type tests under %s resolution, and emits their declarations', (resolution, module) => {
    const flags = [
      '--moduleResolution',
      resolution,
      '--module',
      module,
      '--outDir',
      `.build/test-d/${version}-${resolution}`,
    ]
    expect(tsc(version, 'test-d', ...flags)).toEqual(CLEAN)
  })

  it('takes a long history of modules, namespaces and tables whose services have no class', () => {
    const steps = Array.from(
      { length: 40 },
      (_, n) => `const module${n} = (app: Container<{ routes: Group<() => number> }>) =>
        app.namespace('routes', (routes) => routes.register('route${n}', () => () => ${n}))
      const app${n + 1} = app${n}.require(module${n}).define({ table${n}: () => ({ run: () => ${n} }) })
        .namespace('space', (ns) => ns.register('member${n}', (c) => ({ run: c.table${n}.run })))`,
    )
    const folder = scratch(`history-${version}`, {
      'history.ts': `import { type Container, createRegistry, type Group } from 'typed-needle'
        const app0 = createRegistry<{ routes: Group<() => number> }>()
        ${steps.join('\n')}
        export const sum: number = app40.fork().createScope().space.member0.run() + app40.routes.route39()`,
      'tsconfig.json': {
        extends: join(ROOT, 'test-d/tsconfig.json'),
        compilerOptions: { rootDir: '.', outDir: 'out', skipLibCheck: true },
        include: ['*.ts'],
      },
    })
    expect(tsc(version, folder)).toEqual(CLEAN)
  })

  it('passes the type tests without strictNullChecks', () => {
    expect(tsc(version, 'test-d/tsconfig.loose.json')).toEqual(CLEAN)
  })

  it.skipIf(version === '5.4')('takes annotated modules under isolatedDeclarations', () => {
    expect(tsc(version, 'test-d/tsconfig.isolated.json')).toEqual(CLEAN)
  })

  it('emits a 500-service registry and a module, which a second package sees exactly', () => {
    const head = `import { type Container, createRegistry } from 'typed-needle'`
    const library = `${inStatements({ ...dialects['typed-needle'], head }, 500)}
      export const pending = createRegistry<'n'>().registerAsync('db', () => 1).intercept('logFor', (i) => i.with((c) => c.loggingInterceptor))
      export const { builder } = createRegistry<'n'>()
      export const scope = createRegistry().register('unit', (c) => c, { model: 'scoped' }).createScope()
      export const interceptor = createRegistry().registerValue('list', [1]).intercept('list')
      export const module = (c: Container<{ s499: S499 }>) => c.namespace('ns', (ns) => ns.register('last', (c) => c.s499))`
    const consumer = [
      `import { app, module, type S0, type S250, type S499 } from 'library'`,
      ...assertions(layered(500)),
      `export const added = app.require(module).ns.last`,
      `export const exact: Same<typeof added, S499> = true`,
    ]
    expectUsable(`emit-${version}`, library, consumer.join('\n'))
  })

  it.skipIf(version === '5.4')('exports an annotated registry to a second package, under isolatedDeclarations', () => {
    const library = `import { createRegistry, type Registry } from 'typed-needle'
      export class Db { query(): void {} }
      export const registry: Registry<{ async: { db: Db }; scoped: { tx: Db[] }; scopeValues: { user: string } }> =
        createRegistry()
          .registerAsync('db', () => new Db())
          .declareScope<{ user: string }>()
          .register('tx', (c) => [c.db], { model: 'scoped' })`
    const consumer = `import { type Db, registry } from 'library'
      import type { Registry } from 'typed-needle'
      const app = await registry.fork().start()
      export const tx: Db[] = app.createScope({ user: 'ann' }).tx
      export const more: Registry<{
        provides: { port: number }; async: { db: Db }; scoped: { tx: Db[] }; scopeValues: { user: string }
      }> = registry.fork().registerValue('port', 80)
      // @ts-expect-error the scope value is required
      app.createScope()
      // @ts-expect-error a fork has to start
      app.fork().db`
    expectUsable(`registry-${version}`, library, consumer, { isolatedDeclarations: true })
  })

  /** Emits a library's declarations as a package, and compiles a program against them. */
  function expectUsable(name: string, library: string, consumer: string, options = {}) {
    const project = (file: string, outDir: string) => ({
      extends: join(ROOT, 'test-d/tsconfig.json'),
      compilerOptions: { rootDir: '.', outDir, skipLibCheck: true, ...options },
      include: [file],
    })
    const folder = scratch(name, {
      'library.ts': library,
      'library.json': project('library.ts', 'node_modules/library'),
      'node_modules/library/package.json': { type: 'module', exports: './library.js' },
      'node_modules/typed-needle/package.json': { type: 'module', exports: './index.js' },
      'node_modules/typed-needle/index.d.ts': readFileSync(join(ROOT, 'dist/index.d.ts'), 'utf8'),
      'package.json': { type: 'module' },
      'consumer.ts': consumer,
      'consumer.json': project('consumer.ts', 'out'),
    })
    expect(tsc(version, join(folder, 'library.json'))).toEqual(CLEAN)
    expect(tsc(version, join(folder, 'consumer.json'))).toEqual(CLEAN)
  }
})
