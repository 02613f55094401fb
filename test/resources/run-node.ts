import { execFile } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestContext } from 'vitest'
import { ROOT } from '../support/projects.js'

/** Only a process that would never end should meet this. */
const PATIENCE = 60_000

/** Runs Node inside the package, where `typed-needle` means the built package. `exit` is a code or a signal. */
export const runNode = (...args: string[]): Promise<{ exit: unknown; stdout: string; stderr: string }> =>
  new Promise((resolve) => {
    const options = { cwd: ROOT, timeout: PATIENCE, killSignal: 'SIGKILL' } as const
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ exit: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    )
  })

/** The path of a file in a folder that is removed after the test. */
export function temporaryFile({ onTestFinished }: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), 'typed-needle-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return join(folder, 'received')
}
