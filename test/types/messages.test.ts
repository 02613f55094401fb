import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { ROOT, scratch, tsc } from '../support/projects.js'

const DIRECTIVE = '// @ts-expect-error '
const read = (name: string) => readFileSync(join(ROOT, 'test-d', name), 'utf8')
const lines = read('mistakes.test-d.ts').split('\n')

describe.each(['5.9', '7'])('the messages of TypeScript %s', (version) => {
  it('are one for each mistake, on its own line', async () => {
    const folder = scratch(`messages-${version}`, {
      'mistakes.ts': lines.map((line) => line.replace(DIRECTIVE, '// ')).join('\n'),
      'fixtures.ts': read('fixtures.ts'),
      'tsconfig.json': {
        extends: join(ROOT, 'test-d/tsconfig.json'),
        compilerOptions: { rootDir: '.', outDir: 'out' },
        include: ['*.ts'],
      },
    })
    const errors = [...tsc(version, folder).output.matchAll(/^\S+\((\d+),\d+\): error (.*(?:\n .*)*)/gm)].map(
      ([, line, message]) => ({ index: Number(line) - 1, message }),
    )
    const marked = lines.flatMap((line, index) => (line.includes(DIRECTIVE) ? [index + 1] : []))
    expect(errors.map(({ index }) => lines[index])).toEqual(marked.map((index) => lines[index]))

    const report = errors.map(
      ({ index, message }) => `# ${lines[index - 1]?.split(DIRECTIVE)[1]}\n${lines[index]?.trim()}\n${message}\n`,
    )
    await expect(report.join('\n')).toMatchFileSnapshot(`__snapshots__/messages-${version}.txt`)
  })
})
