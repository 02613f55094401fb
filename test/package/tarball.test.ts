import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { expectUsableFrom, outside } from '../support/consumer.js'
import { PAGES } from '../support/manual.js'
import { ROOT, run } from '../support/projects.js'

function pack() {
  const folder = outside()
  // Its scripts would rebuild the files that other tests are reading.
  const output = execFileSync('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder], {
    cwd: ROOT,
  })
  const [{ filename, files }] = JSON.parse(String(output)) as [{ filename: string; files: { path: string }[] }]
  return { tarball: join(folder, filename), paths: files.map(({ path }) => path) }
}

describe('the tarball', () => {
  it('holds the builds, the manual and nothing else', () => {
    const builds = ['js', 'cjs', 'd.ts', 'd.cts'].map((extension) => `dist/index.${extension}`)
    expect(pack().paths.toSorted()).toEqual(['LICENSE', 'package.json', ...builds, ...PAGES].toSorted())
  })

  it('installs, and runs the first example by import and by require', () => {
    expectUsableFrom(pack().tarball)
  })

  it.each([['publint', '--strict'], ['attw']])('satisfies %s', (tool, ...flags) => {
    expect(run(join(ROOT, 'node_modules/.bin', tool), [pack().tarball, ...flags])).toMatchObject({ status: 0 })
  })
})
