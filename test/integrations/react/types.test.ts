import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { writeProject } from '../../../bench/types/compilers.js'
import { CURSOR, openEditor } from '../../../bench/types/editors.js'
import { textOf } from '../../support/manual.js'
import { CLEAN, COMPILERS, ROOT, run, scratch, tsc } from '../../support/projects.js'

const source = `import { createRegistry } from '../../../dist/index.js'
import { createBindings } from '../../../dist/integrations/react.js'
const app = createRegistry()
  .registerValue('region', 'us')
  .declareScope<{ user: string }>()
  .namespace('billing', (ns) => ns.register('cart', (c) => ({ owner: c.user }), { model: 'scoped' }))
const { useService } = createBindings<typeof app>()
`

describe.each(COMPILERS)('TypeScript %s', (version) => {
  it('passes the type tests from an ES module and from CommonJS, and emits their declarations', () => {
    const tests = textOf('test-d/react/bindings.tsx')
    const folder = scratch(`react-types-${version}`, {
      'imported/bindings.tsx': tests,
      'required/bindings.tsx': tests,
      'required/package.json': { type: 'commonjs' },
      'package.json': { type: 'module' },
      'node_modules/typed-needle/package.json': textOf('package.json'),
      'tsconfig.json': {
        extends: join(ROOT, 'test-d/react/tsconfig.json'),
        compilerOptions: { rootDir: '.', outDir: 'out' },
        include: ['imported', 'required'],
      },
    })
    cpSync(join(ROOT, 'dist'), join(folder, 'node_modules/typed-needle/dist'), { recursive: true })
    expect(tsc(version, folder)).toEqual(CLEAN)
  })
})

describe.each(['5.9', '7'])('the editor on TypeScript %s', (version) => {
  let editor: Awaited<ReturnType<typeof openEditor>>
  const complete = async (line: string): Promise<string[]> => editor.complete(source + line.replace('|', CURSOR))
  beforeAll(async () => void (editor = await openEditor(version, writeProject(`react-editor-${version}`, source))))
  afterAll(() => editor.close())

  it('completes the names of services, scoped ones too, and offers no error sentence', async () => {
    expect((await complete(`useService('|')`)).toSorted()).toEqual([
      'billing',
      'logFor',
      'loggingInterceptor',
      'region',
      'user',
    ])
  })

  it.each([`useService('d|')`, `useService('billing.|')`, `useService('billing.no|')`, `useService('region.|')`])(
    'offers names and no error sentence in %s',
    async (line) => {
      const offered = await complete(line)
      expect(offered).toContain('region')
      expect(offered.filter((name) => name.includes(' '))).toEqual([])
    },
  )

  it('completes a path', async () => {
    expect(await complete(`useService('billing.|')`)).toContain('billing.cart')
  })

  it('completes the members of the result', async () => {
    expect(await complete(`useService('billing.cart').|`)).toEqual(['owner'])
  })
})

it('examples/react compiles when it is copied away from the files around it', () => {
  const folder = scratch('react-copy', {
    'package.json': {},
    'node_modules/typed-needle/package.json': textOf('package.json'),
  })
  cpSync(join(ROOT, 'dist'), join(folder, 'node_modules/typed-needle/dist'), { recursive: true })
  cpSync(join(ROOT, 'examples/react'), join(folder, 'nested/shop'), { recursive: true })
  expect(tsc('7', join(folder, 'nested/shop'))).toEqual(CLEAN)
})

it('the examples of docs/react.md compile and run', () => {
  const blocks = [...textOf('docs/react.md').matchAll(/^```tsx\n(.*?)^```$/gms)].map(([, code]) => code!)
  const program = blocks.join('').replace(/^( *)(.+) \/\/ => (.+)$/gm, '$1deepStrictEqual($2, $3)')
  const folder = scratch('manual-react', {
    'main.tsx': `import { deepStrictEqual } from 'node:assert'\n${program}`,
    'tsconfig.json': {
      extends: join(ROOT, 'examples/react/tsconfig.json'),
      compilerOptions: { rootDir: '.', outDir: 'out', noEmit: false, noUnusedLocals: false, types: ['node'] },
      include: ['main.tsx'],
    },
  })
  expect(program).toContain('deepStrictEqual(')
  expect(tsc('7', folder)).toEqual(CLEAN)
  expect(run(process.execPath, [join(folder, 'out/main.js')])).toEqual(CLEAN)
})
