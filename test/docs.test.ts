import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { examplesOf, PAGES, textOf } from './support/manual.js'
import { CLEAN, ROOT, run, scratch, tsc } from './support/projects.js'

/** `value // => expected` becomes an assertion, and a line that must not compile is checked but not run. */
const runnable = (code: string) =>
  code
    .replace(/^( *)(.+) \/\/ => (.+)$/gm, '$1deepStrictEqual($2, $3)')
    .replace(/^( *\/\/ @ts-expect-error.*\n)(.+)$/gm, '$1if (Math.random() > 1) $2')

/** A page's examples form one program. One that starts with a file name is a file beside it. */
function filesOf(page: string): Record<string, string> {
  const files: Record<string, string> = { 'main.ts': `import { deepStrictEqual } from 'node:assert'\n` }
  for (const code of examplesOf(page)) {
    const name = /^\/\/ (\w+\.ts)\n/.exec(code)?.[1] ?? 'main.ts'
    files[name] = (files[name] ?? '') + runnable(code)
  }
  return files
}

describe('the manual', () => {
  it.each(PAGES.filter((page) => examplesOf(page).length > 0))('has examples that compile and run in %s', (page) => {
    const compilerOptions = { rootDir: '.', outDir: 'out', noUnusedLocals: false, noUnusedParameters: false }
    const folder = scratch(`manual/${page}`, {
      ...filesOf(page),
      'tsconfig.json': { extends: join(ROOT, 'examples/tsconfig.json'), compilerOptions, include: ['*.ts'] },
    })
    expect(tsc('7', folder)).toEqual(CLEAN)
    expect(run(process.execPath, [join(folder, 'out/main.js')])).toEqual({
      status: 0,
      output: page === 'README.md' ? '42\n' : '',
    })
  })

  it('quotes real compiler messages', () => {
    const table = textOf('README.md').split('## What the compiler catches')[1]!.split('##')[0]!
    const quoted = [...table.matchAll(/\| `(.+)` +\|$/gm)].map(([, message]) => message!.replaceAll('\\|', '|'))
    const real = ['messages', 'wiring-messages'].map((name) => textOf(`test/types/__snapshots__/${name}-7.txt`)).join()
    expect(quoted).toHaveLength(10)
    for (const message of quoted) expect(real).toContain(message)
  })

  it('links only to pages that exist, and lists them all in the README', () => {
    const linksOf = (page: string) =>
      [...textOf(page).matchAll(/\]\(([\w/-]+\.md)/g)].map(([, link]) => join(dirname(page), link!))
    expect(PAGES.flatMap(linksOf).filter((link) => !existsSync(join(ROOT, link)))).toEqual([])
    expect(linksOf('README.md')).toEqual(expect.arrayContaining(PAGES.slice(1)))
  })

  it('links only to headings that exist', () => {
    const anchorsOf = (page: string) =>
      [...textOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
        heading!
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
    const brokenIn = (page: string) =>
      [...textOf(page).matchAll(/\]\(([\w/-]+\.md)?#([\w-]+)\)/g)]
        .filter(([, link, anchor]) => !anchorsOf(link ? join(dirname(page), link) : page).includes(anchor!))
        .map(([link]) => `${page}: ${link}`)
    expect(PAGES.flatMap(brokenIn)).toEqual([])
  })
})
