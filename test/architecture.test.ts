import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { transformSync } from 'esbuild'
import ts from 'typescript-5.9'
import { describe, expect, it } from 'vitest'
import { ROOT } from './support/projects.js'

/** From the top down. A file may import from its own part and from the layers below. */
const LAYERS = [
  ['index.ts'],
  ['registry.ts', 'functions', 'graph'],
  ['container'],
  ['definitions'],
  ['start'],
  ['closing'],
  ['interception', 'logging'],
  ['core'],
  ['support'],
]

const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\.tsx?$/.test(file))

const sourceOf = (file: string) => readFileSync(join(ROOT, 'src', file), 'utf8')

/** What is left at run time. As in the build, only `import type` is erased whole. */
const codeOf = (file: string) =>
  transformSync(sourceOf(file), {
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  }).code

const partOf = (file: string) => file.split('/')[0]!

const layerOf = (file: string) => LAYERS.findIndex((parts) => parts.includes(partOf(file)))

const imports = files.flatMap((from) =>
  ts.preProcessFile(codeOf(from)).importedFiles.map(({ fileName }) => ({
    from,
    to: fileName.startsWith('.') ? posix.join(posix.dirname(from), fileName).replace(/\.js$/, '.ts') : fileName,
  })),
)

const inEngine = (file: string) => !['types', 'integrations'].includes(partOf(file))

describe('the source', () => {
  it('has every file in a layer, and a file in every layer', () => {
    expect(new Set(files.filter(inEngine).map(partOf))).toEqual(new Set(LAYERS.flat()))
  })

  it('imports downwards only, and nothing from outside', () => {
    const ofEngine = imports.filter(({ from }) => inEngine(from))
    expect(ofEngine).toContainEqual({ from: 'index.ts', to: 'support/errors.ts' })
    expect(ofEngine.filter(({ from, to }) => partOf(from) !== partOf(to) && layerOf(to) <= layerOf(from))).toEqual([])
  })

  it('has no cycle between files', () => {
    // Peels off the imports of files that import nothing more. Only cycles, and what leads to them, stay.
    let left = imports
    for (let before = Infinity; left.length < before;) {
      before = left.length
      const importers = new Set(left.map(({ from }) => from))
      left = left.filter(({ to }) => importers.has(to))
    }
    expect(left).toEqual([])
  })

  it('writes the integrations on the public API alone', () => {
    const intoEngine = imports.filter(({ from, to }) => partOf(from) === 'integrations' && files.includes(to))
    expect(intoEngine.filter(({ to }) => to !== 'index.ts' && partOf(to) !== 'integrations')).toEqual([])
  })

  it('has no run-time code among the types', () => {
    const types = files.filter((file) => partOf(file) === 'types')
    expect(types).not.toEqual([])
    expect(types.filter((file) => !/^(export \{\};)?$/.test(codeOf(file).trim()))).toEqual([])
  })
})
