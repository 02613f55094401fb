import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { MAIN_COMPILERS, ROOT, scratch, tsc } from '../support/projects.js'

const DIRECTIVE = '// @ts-expect-error '
const read = (name: string) => readFileSync(join(ROOT, 'test-d', name), 'utf8')

// The declarations mark what users never see by leaving it unexported. Options and what a module returns keep names that say what they are.
const helpers = [...readFileSync(join(ROOT, 'dist/index.d.ts'), 'utf8').matchAll(/^declare (?:type|interface) (\w+)/gm)]
  .map(([, name]) => name!)
  .filter((name) => !/Options$|^ModuleReturn$/.test(name))
const HELPER = new RegExp(`\\b(${helpers.join('|')})<`)

describe.each(MAIN_COMPILERS)('the messages of TypeScript %s', (version) => {
  it.each([
    ['mistakes', 'messages'],
    ['shop-mistakes', 'shop-messages'],
    ['wiring-mistakes', 'wiring-messages'],
  ])('are one for each of the %s, on its own line, and open without a helper type', async (source, snapshot) => {
    const lines = read(`${source}.test-d.ts`).split('\n')
    const folder = scratch(`${snapshot}-${version}`, {
      'mistakes.ts': lines.map((line) => line.replace(DIRECTIVE, '// ')).join('\n'),
      'fixtures.ts': read('fixtures.ts'),
      'shop.ts': read('shop.ts'),
      'tsconfig.json': {
        extends: join(ROOT, 'test-d/tsconfig.json'),
        compilerOptions: { rootDir: '.', outDir: 'out' },
        include: ['*.ts'],
      },
    })
    const errors = [...tsc(version, folder).output.matchAll(/^\S+\((\d+),\d+\): error (.*(?:\n .*)*)/gm)].map(
      ([, line, message]) => ({ index: Number(line) - 1, message: message! }),
    )
    const marked = lines.flatMap((line, index) => (line.includes(DIRECTIVE) ? [index + 1] : []))
    expect(errors.map(({ index }) => lines[index])).toEqual(marked.map((index) => lines[index]))

    const report = errors.map(
      ({ index, message }) => `# ${lines[index - 1]?.split(DIRECTIVE)[1]}\n${lines[index]?.trim()}\n${message}\n`,
    )
    await expect(report.join('\n')).toMatchFileSnapshot(`__snapshots__/${snapshot}-${version}.txt`)
    expect(helpers).toContain('State')
    expect(errors.map(({ message }) => message.split('\n')[0]!).filter((first) => HELPER.test(first))).toEqual([])
  })
})

describe.each(MAIN_COMPILERS)('the snapshots of TypeScript %s', (version) => {
  const messageFor = (label: string) => {
    const entries = readFileSync(join(ROOT, `test/types/__snapshots__/wiring-messages-${version}.txt`), 'utf8').split(
      '\n\n',
    )
    return entries.find((entry) => entry.startsWith(`# ${label}\n`))!.split(/\nTS\d+: /)[1]!
  }

  it.each([
    ['an annotated module that forgets a service', 'add is not registered'],
    ['an annotated module with a mistyped service', '.add'],
    ['an annotated module with an unlisted service', 'list more under provides'],
  ])('name the service in under 600 characters for %s', (label, words) => {
    expect(messageFor(label)).toContain(words)
    expect(messageFor(label)).not.toContain('not started')
    expect(messageFor(label).length).toBeLessThan(600)
  })
})
