import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { SUBPATHS } from '../../scripts/entries.js'
import { expectUsableFrom, projectWith } from '../support/consumer.js'
import { PAGES } from '../support/manual.js'
import { ROOT, run } from '../support/projects.js'

const ENTRIES = ['typed-needle', ...SUBPATHS.map((name) => `typed-needle/${name}`)]

let tarball: string
let packed: string[]

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), 'typed-needle-'))
  // Its scripts would rebuild the files that other tests are reading.
  const output = execFileSync('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder], {
    cwd: ROOT,
  })
  const [{ filename, files }] = JSON.parse(String(output)) as [{ filename: string; files: { path: string }[] }]
  tarball = join(folder, filename)
  packed = files.map(({ path }) => path)
  return () => rmSync(folder, { recursive: true, force: true })
})

/** A project with the package installed, and beside it the checkout's copy of each peer. */
function projectWithPeers(files: Record<string, string | object>): string {
  const folder = projectWith(tarball, files)
  for (const peer of Object.keys(manifest.peerDependencies)) {
    const link = join(folder, 'node_modules', peer)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(ROOT, 'node_modules', peer), link)
  }
  return folder
}

describe('the tarball', () => {
  it('holds the builds, the manual and nothing else', () => {
    const entries = ['index', ...SUBPATHS.map((name) => `integrations/${name}`)]
    const sources = readdirSync(join(ROOT, 'src/integrations'), { recursive: true, encoding: 'utf8' })
    const declared = [
      'index',
      ...sources.flatMap((file) => (file.endsWith('.ts') ? `integrations/${file.slice(0, -3)}` : [])),
    ]
    const builds = ['dist', 'dist/cjs'].flatMap((folder) => [
      ...entries.map((name) => `${folder}/${name}.js`),
      ...declared.map((name) => `${folder}/${name}.d.ts`),
    ])
    const expected = ['LICENSE', 'package.json', 'dist/cjs/package.json', ...builds, ...PAGES]
    expect(packed.toSorted()).toEqual(expected.toSorted())
  })

  it('installs, and runs the first example by import and by require', () => {
    expectUsableFrom(tarball)
  })

  it('installs no framework, nor anything else', () => {
    const installed = readdirSync(join(projectWith(tarball), 'node_modules'))
    expect(installed.filter((name) => !name.startsWith('.'))).toEqual(['typed-needle'])
  })

  it('serves a request through the fetch and node adapters, which need no peer', () => {
    const folder = projectWith(tarball, {
      'main.mjs': `
        import { once } from 'node:events'
        import { createServer } from 'node:http'
        import { createRegistry } from 'typed-needle'
        import { requestScopes as fetchScopes } from 'typed-needle/fetch'
        import { requestScopes as nodeScopes } from 'typed-needle/node'
        const app = createRegistry()
        const answer = fetchScopes(app, () => ({ user: 'ada' }))((scope) => new Response(scope.user))
        const send = nodeScopes(app, () => ({ user: 'bob' }))((scope, request, response) => response.end(scope.user))
        const server = createServer(send).listen(0, '127.0.0.1')
        await once(server, 'listening')
        const url = 'http://127.0.0.1:' + server.address().port
        console.log(await (await answer(new Request(url))).text(), await (await fetch(url)).text())
        server.close()`,
    })
    expect(run(process.execPath, ['main.mjs'], folder)).toEqual({ status: 0, output: 'ada bob\n' })
  })

  it('has the engine in the main entry alone', () => {
    const folder = join(projectWith(tarball), 'node_modules/typed-needle')
    const withEngine = packed.filter(
      (file) =>
        file.startsWith('dist/') && /\bNeedleError (extends|= class)/.test(readFileSync(join(folder, file), 'utf8')),
    )
    expect(withEngine.toSorted()).toEqual([
      'dist/cjs/index.d.ts',
      'dist/cjs/index.js',
      'dist/index.d.ts',
      'dist/index.js',
    ])
  })

  it.each([['publint', '--strict'], ['attw']])('satisfies %s', (tool, ...flags) => {
    expect(run(join(ROOT, 'node_modules/.bin', tool), [tarball, ...flags])).toMatchObject({ status: 0 })
  })
})

describe('every entry', () => {
  function loadedBothWays(...flags: string[]): unknown {
    const folder = projectWithPeers({
      'main.mjs': `
        import { createRequire } from 'node:module'
        const require = createRequire(import.meta.url)
        const found = []
        for (const entry of ${JSON.stringify(ENTRIES)}) {
          const [imported, required] = [await import(entry), require(entry)]
          const names = Object.keys(imported)
          found.push({
            entry,
            sameNames: names.length > 0 && names.join() === Object.keys(required).sort().join(),
            oneCopy: names.every((name) => imported[name] === required[name]),
            commonJs: require.resolve(entry).includes('/dist/cjs/'),
          })
        }
        console.log(JSON.stringify(found))`,
    })
    const { status, output } = run(process.execPath, ['--no-warnings', ...flags, 'main.mjs'], folder)
    expect({ status, output }).toMatchObject({ status: 0 })
    return JSON.parse(output)
  }

  it('is one copy for import and require, where Node can require an ES module', () => {
    expect(loadedBothWays('--experimental-require-module')).toEqual(
      ENTRIES.map((entry) => ({ entry, sameNames: true, oneCopy: true, commonJs: false })),
    )
  })

  it('is CommonJS for require, where Node cannot', () => {
    expect(loadedBothWays('--no-experimental-require-module')).toEqual(
      ENTRIES.map((entry) => ({ entry, sameNames: true, oneCopy: false, commonJs: true })),
    )
  })

  it.each(['import', 'require'])("throws the main entry's errors, by %s", (load) => {
    const folder = projectWithPeers({
      'main.cjs': `
        async function main() {
          const { NeedleError } = await ${load}('typed-needle')
          for (const entry of ${JSON.stringify(ENTRIES.slice(1))}) {
            const { requestScopes, createBindings, tracingElement } = await ${load}(entry)
            try {
              (requestScopes ?? createBindings ?? tracingElement)({ onError: 'wrong for each of them' })
            } catch (error) {
              console.log(entry, error instanceof NeedleError)
            }
          }
        }
        main()`,
    })
    expect(run(process.execPath, ['--no-experimental-require-module', 'main.cjs'], folder)).toEqual({
      status: 0,
      output: SUBPATHS.map((name) => `typed-needle/${name} true\n`).join(''),
    })
  })

  it('is CommonJS for jest, with no configuration', () => {
    const folder = projectWithPeers({
      'entries.test.js': `
        test.each(${JSON.stringify(ENTRIES)})('%s', (entry) => {
          expect(require.resolve(entry)).toContain('/dist/cjs/')
          expect(Object.keys(require(entry))).not.toEqual([])
        })`,
    })
    expect(
      run(join(ROOT, 'node_modules/.bin/jest'), ['--no-cache', '--no-watchman', '--colors=false'], folder),
    ).toEqual({
      status: 0,
      output: expect.stringContaining(`${ENTRIES.length} passed, ${ENTRIES.length} total`),
    })
  })
})

describe("Fastify's plugin", () => {
  const serving = `
    const { createRegistry } = require('typed-needle')
    const { requestScopes } = require('typed-needle/fastify')
    async function serveOnce() {
      const server = require('fastify')().register(requestScopes(createRegistry(), () => ({ user: 'ada' })))
      server.get('/', (request) => request.scope.user)
      const answer = await (await fetch(await server.listen({ host: '127.0.0.1', port: 0 }))).text()
      await server.close()
      return answer
    }`

  it('starts under jest, which refuses a dynamic import', () => {
    const folder = projectWithPeers({
      'plugin.test.js': `${serving}\ntest('a request', () => expect(serveOnce()).resolves.toBe('ada'))`,
    })
    expect(
      run(join(ROOT, 'node_modules/.bin/jest'), ['--no-cache', '--no-watchman', '--colors=false'], folder),
    ).toEqual({ status: 0, output: expect.stringContaining('1 passed, 1 total') })
  })

  it("starts where Node cannot require an ES module, as Fastify's inject does", () => {
    const folder = projectWithPeers({ 'main.cjs': `${serving}\nserveOnce().then(console.log)` })
    expect(run(process.execPath, ['--no-experimental-require-module', 'main.cjs'], folder)).toEqual({
      status: 0,
      output: 'ada\n',
    })
  })
})
