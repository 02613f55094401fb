import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { CLEAN, COMPILERS, ROOT, scratch, tsc } from '../support/projects.js'

const PROJECT = join(ROOT, 'test-d/servers')

describe.each(COMPILERS)('the server adapters on TypeScript %s', (version) => {
  it('pass their type tests, and can be named in declarations', () => {
    expect(tsc(version, PROJECT, '--outDir', `.build/test-d/servers-${version}`)).toEqual(CLEAN)
  })
})

describe.each(['5.9', '7'])('a mistake with a server adapter on TypeScript %s', (version) => {
  it('is explained on its own line', () => {
    const mistakes = [
      [`createRegistry().registerAsync('db', () => 1)`, 'not started, await start() first: db'],
      [`createRegistry<{ db: number }>()`, 'declared but not registered: db'],
      [`app`, 'Expected 2-3 arguments, but got 1'],
      [`app, () => ({ id: 1 })`, `Property 'user' is missing`],
      [`app, async () => ({ id: 1, user: 1 })`, `Type 'number' is not assignable to type 'string'`],
    ]
    const adapters = ['fastify', 'express', 'hono', 'fetch', 'node']
    const head = [
      `import { createRegistry } from 'typed-needle'`,
      ...adapters.map((name) => `import * as ${name} from 'typed-needle/${name}'`),
      `const app = createRegistry().declareScope<{ id: number; user: string }>()`,
    ]
    const calls = adapters.flatMap((name) => mistakes.map(([args]) => `${name}.requestScopes(${args})`))
    const folder = scratch(`server-mistakes-${version}`, {
      'main.ts': [...head, ...calls].join('\n'),
      'tsconfig.json': {
        extends: join(PROJECT, 'tsconfig.json'),
        compilerOptions: { rootDir: '.', outDir: 'out' },
        include: ['main.ts'],
      },
    })
    const errors = tsc(version, folder)
      .output.split(/^\S*main\.ts\(/m)
      .slice(1)
    expect(errors.map((error) => parseInt(error))).toEqual(calls.map((_, index) => head.length + index + 1))
    expect(errors).toEqual(adapters.flatMap(() => mistakes.map(([, message]) => expect.stringContaining(message!))))
  })
})
