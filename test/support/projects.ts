import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { tscOf } from '../../bench/types/compilers.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** `npm run test:exhaustive` names the older ones. */
export const COMPILERS = (process.env['COMPILERS'] ?? '7').split(' ')

/** Those of them whose messages, editor and cost are tested too. */
export const MAIN_COMPILERS = COMPILERS.filter((version) => version === '5.9' || version === '7')

export function writeFiles(folder: string, files: Record<string, string | object>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
  return folder
}

/** A fresh folder inside the package, where `typed-needle` means the built package. */
export function scratch(name: string, files: Record<string, string | object>): string {
  const folder = join(ROOT, '.build', name)
  rmSync(folder, { recursive: true, force: true })
  return writeFiles(folder, files)
}

export function run(command: string, args: string[], cwd = ROOT): { status: number | null; output: string } {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 600_000,
  })
  return { status, output: stdout + stderr }
}

export const tsc = (version: string, project: string, ...flags: string[]) =>
  run(process.execPath, [tscOf(version), '-p', project, '--pretty', 'false', ...flags])

export const CLEAN = { status: 0, output: '' }
