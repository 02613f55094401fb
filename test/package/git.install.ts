import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { expectUsableFrom, outside } from '../support/consumer.js'
import { ROOT, run } from '../support/projects.js'

it('installs from a git URL, and runs the first example by import and by require', { timeout: 900_000 }, () => {
  // A repository of the working tree, so that changes need not be committed to be tested.
  const repository = outside()
  const files = run('git', ['ls-files', '--cached', '--others', '--exclude-standard']).output.trim().split('\n')
  for (const file of files) if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file))
  for (const command of ['init -q', 'add -A', '-c user.name=test -c user.email=test@example.invalid commit -qm test']) {
    expect(run('git', command.split(' '), repository)).toMatchObject({ status: 0 })
  }
  expectUsableFrom(`git+file://${repository}`)
})
