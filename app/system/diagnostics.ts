import os from 'node:os'
import manifest from '../../package.json' with { type: 'json' }
import type { Core } from '../core.ts'
import { runChecks } from './doctor.ts'
import { servicesOf } from './services.ts'

const NAMED_CHOICES = new Set(['hotkey', 'activation', 'recogniser', 'finalRecogniser', 'delivery', 'submit', 'policy'])

/**
 * For a bug report. It holds only numbers, switches and names of our own, and no message:
 * those can quote a file, a device or a provider's reply.
 */
export async function diagnosticsOf(core: Core): Promise<Record<string, unknown>> {
  const { database, models, settings } = core
  const checks = await runChecks(core)
  const tables = database
    .prepare("SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND name NOT LIKE 'sqlite%'")
    .all() as { name: string }[]
  const one = (sql: string): unknown => Object.values(database.prepare(sql).get() as object)[0]
  return {
    version: manifest.version,
    system: `${process.platform} ${os.release()} ${process.arch}`,
    runtime: { node: process.versions.node, electron: process.versions.electron },
    processor: `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores`,
    memoryGigabytes: Math.round(os.totalmem() / 1e9),
    desktop: [process.env.XDG_CURRENT_DESKTOP, process.env.XDG_SESSION_TYPE].join(' ').trim(),
    checks: Object.fromEntries(checks.map(({ name, status }) => [name, status])),
    services: servicesOf(core).map(({ name, kind, state, latencyMs, calls, failures }) => ({
      name: kind === 'provider' ? kind : name,
      state,
      latencyMs,
      calls,
      failures,
    })),
    models: models.list().flatMap(({ id, installed }) => (installed ? [id] : [])),
    settings: Object.fromEntries(
      Object.entries(settings.current).filter(
        ([name, value]) => NAMED_CHOICES.has(name) || typeof value === 'number' || typeof value === 'boolean',
      ),
    ),
    format: one('PRAGMA user_version'),
    rows: Object.fromEntries(tables.map(({ name }) => [name, one(`SELECT count(*) FROM "${name}"`)])),
  }
}
